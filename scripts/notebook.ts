// The tutorial's page as a Jupyter notebook.
import { readFileSync } from "node:fs";
import { packagePath } from "../src/platform/package.js";

/** The notebook makes its own output and plots, and lies two folders from the page. */
function prose(text: string): string {
  return text
    .replace(/^```text\n[^]*?^```\n|^!\[.*\n/gm, "")
    .replace(/\]\((?!https?:)/g, "](../../docs/")
    .replace(/\n{3,}/g, "\n\n");
}

export function tutorialNotebook(): string {
  const parts = readFileSync(packagePath("docs", "tutorial.md"), "utf8").split(/^```python\n([^]*?)^```\n/m);
  const cells = parts.flatMap((part, i) => {
    const isCode = i % 2 === 1;
    const text = (isCode ? part : prose(part)).trim();
    const kind = isCode ? { cell_type: "code", execution_count: null, outputs: [] } : { cell_type: "markdown" };
    return text ? [{ ...kind, id: `cell-${i}`, metadata: {}, source: text.split(/(?<=\n)/) }] : [];
  });
  const kernelspec = { display_name: "Python 3", language: "python", name: "python3" };
  return `${JSON.stringify({ cells, metadata: { kernelspec }, nbformat: 4, nbformat_minor: 5 }, null, 1)}\n`;
}
