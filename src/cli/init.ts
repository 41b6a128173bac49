import { dirname, join, relative, resolve, sep } from "node:path";
import { printable } from "../errors/printable.js";
import { Failure, unlessFailed } from "../project/failure.js";
import {
  chunksOf,
  GUESSABLE_FILE,
  headOf,
  isFolder,
  LIKELY_TEXT_FILE,
  realPathOf,
  shortPath,
} from "../project/files.js";
import { globsFor, groupsOf } from "../project/guess/globs.js";
import type { Project } from "../project/project-file.js";
import type { MessageType } from "../project/schema.js";
import type { Text } from "../project/text.js";
import { isProjectFile, PROJECT_FILE, Workspace } from "../project/workspace.js";
import { checkSyntax } from "../textproto/diagnosis/index.js";
import { type NewMessage, stringify } from "../textproto/stringify.js";
import type { Call } from "./arguments.js";
import { forEachFile, holdsMessage } from "./input.js";
import { print, unlessClosed } from "./output.js";
import { Exit, Findings } from "./report.js";
import { printOrRewrite, readOriginal, replaceFile } from "./rewrite.js";

/** What has been found out about one file. */
interface Found {
  readonly file: string;
  /** The line that it is listed below, unless it is none of our business. */
  readonly heading?: string;
  readonly type?: MessageType;
  /** What its rule must say beside its glob, if it needs one. */
  readonly rule?: { readonly proto?: string; readonly type?: string };
}

const HEADING =
  "# Says which schema each text-format file has. Check them with: lookingat check .\n";

/** `lookingat init`: declares the guessed types of a folder's files in its project file. */
export async function init(call: Call): Promise<Exit> {
  const [folder] = call.files;
  if (!isFolder(folder)) throw new Failure(`${printable(folder)} is not a folder`);
  const workspace = new Workspace(call.schemas);
  const findings = new Findings();
  const all: Found[] = [];
  let project: Project | undefined;
  await findings.during(folder, async () => (project = await workspace.projectOf(folder)));
  if (findings.status !== Exit.Success) return findings.status;
  const top = project?.folder ?? resolve(folder);
  const isWanted = (path: string): boolean => GUESSABLE_FILE.test(path) && !isProjectFile(path);
  await forEachFile([folder], isWanted, workspace, findings, async (file) => {
    // A project further down speaks for its own files.
    if ((await workspace.projectOf(dirname(file))) !== project) return;
    const text = {
      path: file,
      fileName: file,
      head: headOf(file),
      encoding: call.options.encoding,
    };
    all.push(await examine({ ...text, start: top }, top, project, workspace, call));
  });
  if (findings.status !== Exit.Success) return findings.status;

  const rules = rulesFor(all, top);
  const importPaths = await importPathsFor(all, top, project, workspace);
  const additions = stringify({ import_path: repeated(importPaths), schema: repeated(rules) });
  const path = shortPath(join(top, PROJECT_FILE));
  if (additions && project) await append(path, additions);
  else if (additions) replaceFile(path, (sink) => sink(HEADING + additions));

  const faulty = await countFaulty(
    all.filter(({ rule }) => rule),
    call,
  );
  const outcome = additions ? `${project ? "added to" : "wrote"} ${path}` : "nothing to add";
  const remark = faulty > 0 ? `; "lookingat check" finds errors in ${count(faulty)}` : "";
  const lines = [...listOf(all), outcome + remark];
  unlessClosed(() => print(`${lines.map(printable).join("\n")}\n`));
  return Exit.Success;
}

async function examine(
  text: Text & { path: string },
  top: string,
  project: Project | undefined,
  workspace: Workspace,
  { options }: Call,
): Promise<Found> {
  const file = text.path;
  const isClaimed = holdsMessage(file, project);
  const { type: declared, error, warning } = await workspace.bind(text);
  if (declared && isClaimed) return { file, type: declared, heading: "already declared" };
  if (declared) return { file, type: declared, heading: "named by a header", rule: {} };
  const fault = error ?? warning;
  if (fault) return { file, heading: `no schema (${fault.reason})` };

  const { type, tied, error: broken } = await workspace.guess(text);
  const isText = isClaimed || LIKELY_TEXT_FILE.test(file);
  if (tied) return { file, heading: `tied between ${tied.join(", ")}` };
  if (broken) return { file, heading: `no schema (${broken.message})` };
  if (!type) return isText ? { file, heading: "no schema" } : { file };
  const { typeName } = type.desc;
  if (!isText && checkSyntax(chunksOf(file), options).length > 0)
    return { file, heading: `like ${typeName}, but not text format` };
  // The first rule that matches is the one that counts, so a later one would be of no use.
  if (project?.ruleFor(file))
    return { file, heading: `like ${typeName}, but its rule names no schema` };
  const proto = pathFrom(realPathOf(top), type.schema.source.files[0]);
  return { file, type, heading: `${typeName}, in ${proto}`, rule: { proto, type: typeName } };
}

/** A rule for each type, whose globs match no file of another type, or of none. */
function rulesFor(all: readonly Found[], top: string): NewMessage[] {
  const pathsOf = (some: readonly Found[]): string[] => some.map(({ file }) => pathFrom(top, file));
  const wanting = all.filter(({ rule }) => rule);
  return groupsOf(wanting, ({ rule }) => JSON.stringify(rule)).map((group) => {
    const [{ rule, heading }] = group;
    const isOwn = (found: Found): boolean =>
      found.rule
        ? found.heading === heading
        : !!rule?.type && found.type?.desc.typeName === rule.type;
    const others = all.filter((found) => !isOwn(found));
    return { files: repeated(globsFor(pathsOf(group), pathsOf(others))), ...rule };
  });
}

/** The folders in which the imports of the schemas are found, and that the project lacks. */
async function importPathsFor(
  all: readonly Found[],
  top: string,
  project: Project | undefined,
  workspace: Workspace,
): Promise<string[]> {
  const folders = new Set<string>();
  for (const { source } of new Set(all.flatMap(({ type }) => type?.schema ?? []))) {
    const binder = await workspace.binder();
    const whole = unlessFailed(() => binder.loadFindingImports(source));
    for (const { folder } of whole?.source.search.importPaths ?? []) folders.add(folder);
  }
  for (const { folder } of project?.importPaths ?? []) folders.delete(folder);
  return [...folders].map((folder) => pathFrom(top, folder) || ".");
}

/** `stringify` would write fewer than two values as a list. */
function repeated<Value>(values: Value[]): Value | Value[] | undefined {
  return values.length > 1 ? values : values[0];
}

/** Adds to the end of a file, with its encoding and its line ends. */
async function append(path: string, additions: string): Promise<void> {
  const original = await readOriginal(path, true, {});
  const { text } = original;
  const [lineEnd = "\n"] = /\r?\n|\r/.exec(text) ?? [];
  const gap = /[^\r\n\ufeff]$/.test(text) ? lineEnd : "";
  printOrRewrite(original, text + gap + additions.replaceAll("\n", lineEnd), true);
}

/** How many of some files have errors, now that they are declared. */
async function countFaulty(some: readonly Found[], { schemas, options }: Call): Promise<number> {
  const workspace = new Workspace(schemas);
  let faulty = 0;
  for (const { file } of some) {
    const text = { path: file, fileName: file, head: headOf(file), encoding: options.encoding };
    if ((await workspace.check(text, chunksOf(file), options)).errors.length > 0) faulty++;
  }
  return faulty;
}

/** The files that have a type are counted, and come first. The others are named. */
function listOf(all: readonly Found[]): string[] {
  const listed = all.filter(({ heading }) => heading).sort((a, b) => +!a.type - +!b.type);
  return groupsOf(listed, ({ heading = "" }) => heading).flatMap((group) => [
    `${group[0].heading}: ${count(group.length)}`,
    ...group.flatMap(({ type, file }) => (type ? [] : `  ${file}`)),
  ]);
}

function count(files: number): string {
  return `${files} file${files === 1 ? "" : "s"}`;
}

function pathFrom(folder: string, path: string): string {
  return relative(folder, path).split(sep).join("/");
}
