import { openApiDocument } from "../src/api/openapi.js";
import { tutorialNotebook } from "./notebook.js";
import { referencePages, validationIndex } from "./reference.js";

/** Each generated file's path in the package, and the text that it should have. */
export async function generatedFiles(): Promise<Map<string, string>> {
  return new Map([
    ["openapi.yaml", await openApiDocument()],
    ["docs/validation/README.md", validationIndex()],
    ["examples/tutorial/tutorial.ipynb", tutorialNotebook()],
    ...referencePages(),
  ]);
}
