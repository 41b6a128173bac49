import { protoc, WELL_KNOWN } from "../../scripts/support/protoc.js";
import { folderWith, run } from "./command.js";

/** Bytes from their hexadecimal digits, which may have spaces among them. */
export const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");

/** Ways to convert a message `M` of a schema, by the command and by protoc. */
export function using(source) {
  const cwd = folderWith({ "m.proto": source });
  const byProtoc = (flag, input) =>
    protoc([`-I${cwd}`, `-I${WELL_KNOWN}`, flag, "m.proto"], input).stdout;
  return {
    convert: (input, from, to, flags = "") =>
      run(`convert --proto m.proto --type M --from ${from} --to ${to} ${flags}`, { cwd, input }),
    encoded: (text) => byProtoc("--encode=M", text),
    decoded: (bytes) => `${byProtoc("--decode=M", bytes)}`,
  };
}
