import { isFolder, JSON_FILE } from "../project/files.js";
import { type CheckResult, Workspace } from "../project/workspace.js";
import { type Call, oneOf } from "./arguments.js";
import { forEachFile, holdsMessage, withFile } from "./input.js";
import { printError } from "./output.js";
import { type Exit, Findings } from "./report.js";

/** `lookingat check`: reports every error of each file, against its schema if it has one. */
export async function check({ files, flags, options, schemas }: Call): Promise<Exit> {
  const workspace = new Workspace(schemas);
  const findings = new Findings(flags.json);
  const from = flags.from && oneOf("from", flags.from, ["text", "json"]);
  const counts = { schema: 0, "part of a schema": 0, syntax: 0 };
  await forEachFile(files, holdsMessage, workspace, findings, (file) =>
    withFile(file, async ({ chunks, ...opened }) => {
      const { fileName } = opened;
      const isJson = from ? from === "json" : JSON_FILE.test(file);
      const text = { ...opened, encoding: options.encoding, isJson };
      const reading = { ...options, fileName, onWarning: findings.warning, onSkip: findings.skip };
      const { against, errors } = await workspace.check(text, chunks, reading);
      counts[against]++;
      for (const error of errors) findings.error(error, fileName);
    }),
  );
  findings.finish();
  if (files.length > 1 || (files[0] !== "-" && isFolder(files[0]))) printError(summary(counts));
  return findings.status;
}

function summary(counts: Record<CheckResult["against"], number>): string {
  const { schema, "part of a schema": partly, syntax } = counts;
  const total = schema + partly + syntax;
  const lacking = partly > 0 ? ` (${partly} of them without some of its imports)` : "";
  return `checked ${total} file${total === 1 ? "" : "s"}: ${schema + partly} against a schema${lacking}, ${syntax} for syntax alone\n`;
}
