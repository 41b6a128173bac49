// Checks the built package against outside data: node scripts/data/run.js FOLDER
import { finish } from "../support/tally.js";
import { checkCorpus } from "./corpus.js";
import { checkCmake, checkXPath } from "./dialects.js";
import { checkCases, checkTxtpbfmt } from "./text-format.js";

const [folder] = process.argv.slice(2);
if (!folder) throw new Error("give the folder that holds corpus/ and cases/");
for (const part of [checkCases, checkTxtpbfmt, checkXPath, checkCmake, checkCorpus]) {
  await part(folder);
}
finish("data");
