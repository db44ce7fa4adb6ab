/** The one import of code that no bundle holds. A precompiled bundle cannot import, and gets its launcher's instead. */
export function importModule(url: string): Promise<unknown> {
  return import(url);
}
