// Lists of "name = value", as people type them into a command or a form.
import { invalid } from "./errors.js";
import { quoted } from "./phrases.js";

export function assignedTexts(field: string, items: readonly string[]): Record<string, string> {
  const texts = new Map<string, string>();
  for (const item of items) {
    const at = item.indexOf("=");
    const [name, text] = [item.slice(0, Math.max(at, 0)).trim(), item.slice(at + 1).trim()];
    if (name === "" || text === "") throw invalid(field, `Cannot read ${quoted(item)}. Write it as name=value.`);
    if (texts.has(name)) throw invalid(field, `It names ${quoted(name)} twice. Remove one.`);
    texts.set(name, text);
  }
  return Object.fromEntries(texts);
}

function jsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return Number.isFinite(Number(text)) ? Number(text) : text;
  }
}

/** A value that is neither a number nor JSON stays text, as an expression does. */
export function assignedValues<Value = unknown>(field: string, items: readonly string[]): Record<string, Value> {
  const entries = Object.entries(assignedTexts(field, items));
  return Object.fromEntries(entries.map(([name, text]) => [name, jsonOrText(text) as Value]));
}
