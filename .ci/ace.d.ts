// The names of Ace that assets/scripts/editor.js uses.

/** An editor, its session or a range. Its members are not checked. */
type AceObject = any

declare const ace: {
  Range: new (startRow: number, startColumn: number, endRow: number, endColumn: number) => AceObject
  config: { set(name: string, value: string): void }
  edit(element: HTMLElement, options: object): AceObject
  require(module: string): AceObject
}
