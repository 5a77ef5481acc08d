"""The laboratory as plain files: Python runs in the browser, and the kernels as WebAssembly."""
