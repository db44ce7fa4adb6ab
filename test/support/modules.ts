import { modelsFolder } from "./folder.js";

/** Makes models of a few lines of JavaScript. Each has the parameter mu, and the capabilities that it exports. */
export function moduleModels() {
  const folder = modelsFolder();
  let count = 0;
  return async (functions, manifest = {}) => {
    const model = `model-${count++}`;
    const source = Object.entries(functions).map(([name, body]) => `export const ${name} = ${body};`);
    const capabilities = Object.keys(functions);
    folder.add(model, { module: "model.mjs", capabilities, ...manifest }, { "model.mjs": source.join("\n") });
    return { model, options: await folder.options(model) };
  };
}
