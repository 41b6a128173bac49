// Real files that are valid against their schemas, each with the means to check a changed copy.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

// The code behind `check` and `convert` is run in this process, since each mutant must be checked
// as if it stood in its file's place, and a command for each would compile the schema again.
const { outputFiles } = await build({
  stdin: {
    contents: `
      export { Converter } from "./protobuf/convert/convert.js";
      export { filesBelow, TEXT_FORMAT_FILE } from "./tools/project/files.js";
      export { fixAll } from "./tools/project/fix.js";
      export { isProjectFile, Workspace } from "./tools/project/workspace.js";
      export { checkSyntax } from "./protobuf/text/recovery/index.js";`,
    resolveDir: fileURLToPath(new URL("../../src", import.meta.url)),
  },
  banner: { js: `const require = process.getBuiltinModule("module").createRequire("/");` },
  bundle: true,
  format: "esm",
  platform: "node",
  write: false,
});
const { checkSyntax, Converter, filesBelow, fixAll, isProjectFile, TEXT_FORMAT_FILE, Workspace } =
  await import(
    `data:text/javascript,${encodeURIComponent(`${outputFiles[0].text}//# sourceURL=lookingat`)}`
  );

/** A longer file is not typed by hand, and would take most of the time. */
const LONGEST = 200_000;

/**
 * The sets of samples in a folder: those of its corpus/manifest.json, or else one set of all the
 * files whose schema a header or a lookingat.txtpb declares. A sample has its `path` and `text`,
 * `check[mode](text)` for the modes "schema", "syntax" and "json", `fix(text, mode)` and `toJson(text, form)`.
 */
export async function setsIn(folder) {
  const sets = (await allSetsIn(folder)).filter(({ length }) => length > 0);
  if (sets.length === 0) throw new Error(`no valid file in ${folder} declares its schema`);
  return sets;
}

async function allSetsIn(folder) {
  const corpus = resolve(folder, "corpus");
  const manifest = join(corpus, "manifest.json");
  if (!existsSync(manifest)) return [await samplesIn(resolve(folder), {})];
  const sets = JSON.parse(readFileSync(manifest, "utf8")).filter(({ schema }) => schema);
  return Promise.all(
    sets.map(({ files, schema, type }) => {
      const protos = [join(corpus, schema)];
      return samplesIn(join(corpus, files), { protos, importPaths: protos, type });
    }),
  );
}

async function samplesIn(folder, choice) {
  const defaults = { protos: [], descriptorSets: [], importPaths: [], onWarning() {} };
  const workspace = new Workspace({ ...defaults, ...choice });
  const samples = [];
  for (const path of filesBelow(folder, /(?<!\.json)$/).files.toSorted()) {
    const rule = (await workspace.projectOf(dirname(path)))?.ruleFor(path);
    if (isProjectFile(path) || !(rule || TEXT_FORMAT_FILE.test(path))) continue;
    const text = readFileSync(path, "utf8");
    if (text.length > LONGEST) continue;
    const { type } = await workspace.bind({ path, head: text, start: folder });
    const sample = type && sampleOf(path, text, type);
    if (sample && sample.check.schema(text).length === 0) samples.push(sample);
  }
  return samples;
}

function sampleOf(path, text, type) {
  const { desc, schema } = type;
  const check = {
    schema: (input) => schema.check(desc, input, {}),
    syntax: (input) => checkSyntax(input, {}),
    json: (input) => schema.check(desc, input, {}, true),
  };
  async function fix(input, mode) {
    const workspace = { bind: () => (mode === "syntax" ? {} : { type }) };
    return (await fixAll(workspace, { path, isJson: mode === "json" }, input, {})).text;
  }
  function toJson(input, from = "text") {
    const pieces = [];
    const options = { from, to: "json", onWarning() {} };
    new Converter(type, options, (piece) => pieces.push(Buffer.from(piece))).run([
      Buffer.from(input),
    ]);
    return Buffer.concat(pieces).toString();
  }
  return { path, text, check, fix, toJson };
}
