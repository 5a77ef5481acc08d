"""What each figure shows, as plain data. The page, the exports and the notebook only draw it."""
