import { dirname, join, relative, resolve, sep } from "node:path";
import type { ParseError } from "../../core/errors/parse-error.js";
import { printable } from "../../core/errors/printable.js";
import { someOf } from "../../core/errors/suggest.js";
import { groupsOf } from "../../core/util/objects.js";
import { checkSyntax } from "../../protobuf/text/recovery/index.js";
import { type NewMessage, stringify } from "../../protobuf/text/stringify.js";
import { Failure, isUserError, unlessFailed } from "../project/failure.js";
import {
  chunksOf,
  filesBelow,
  GUESSABLE_FILE,
  headOf,
  isFolder,
  LIKELY_TEXT_FILE,
  realPathOf,
  shortPath,
} from "../project/files.js";
import { globsFor } from "../project/guess/globs.js";
import type { Project } from "../project/project-file.js";
import type { MessageType } from "../project/schema.js";
import { isProjectFile, mayBeGuessed, PROJECT_FILE, Workspace } from "../project/workspace.js";
import type { Call } from "./arguments.js";
import { nameAtLineStart } from "./github.js";
import { holdsMessage } from "./input.js";
import { fileAsItIs, replaceFile } from "./replace.js";
import { counted, type Exit, printReport } from "./report.js";
import { type Original, printOrRewrite, readOriginal } from "./rewrite.js";

/** What has been found out about one file. */
interface Found {
  readonly file: string;
  /**
   * The heading that `init` lists it under, such as "no schema". A file that is not listed has
   * none.
   */
  readonly heading?: string;
  readonly type?: MessageType;
  /**
   * If the file needs a new rule in the project file, the fields of that rule other than `files`.
   */
  readonly rule?: { readonly proto?: string; readonly type?: string };
}

const HEADING =
  "# Says which schema each text-format file has. Check them with: lookingat check .\n";

/** No more files than this are named below one heading. */
const MOST_LISTED = 20;

/** The folder whose project file `init` writes, and that file's present content if it exists. */
interface Target {
  readonly top: string;
  readonly project: Project | undefined;
}

/** `lookingat init`: declares the guessed types of a folder's files in its project file. */
export async function init(call: Call): Promise<Exit> {
  const { findings } = call;
  await findings.during(call.files[0], () => declare(call));
  return findings.status;
}

async function declare(call: Call): Promise<void> {
  const [folder] = call.files;
  if (!isFolder(folder)) throw new Failure(`${printable(folder)} is not a folder`);
  const project = await new Workspace(call.schemas).projectOf(folder);
  const top = project?.folder ?? resolve(folder);
  const path = shortPath(join(top, PROJECT_FILE));
  // The project file is read before the long search, so that a save of it during the search is
  // noticed.
  const original = project && (await readOriginal(path, true, {}));
  const destination = fileAsItIs(path);
  const files = filesBelow(folder, GUESSABLE_FILE).files.filter((file) => !isProjectFile(file));
  const { all, folders } = await survey(files, { top, project }, call, []);
  const rules = rulesFor(all, top);
  const importPaths = folders.map((path) => pathFrom(top, path) || ".");
  const additions = stringify({ import_path: repeated(importPaths), schema: repeated(rules) });
  if (additions && original) await append(original, additions);
  else if (additions) await replaceFile(destination, (sink) => sink(HEADING + additions));

  const { faulty, neededImports } = await checkDeclared(all, call);
  const outcome = additions ? `${project ? "added to" : "wrote"} ${path}` : "nothing to add";
  const remark = faulty > 0 ? `; "lookingat check" finds errors in ${counted(faulty, "file")}` : "";
  const lines = [...listOf(all), ...neededImports.map(remarkOnImport), outcome + remark];
  printReport(`${lines.map(printable).join("\n")}\n`);
}

/**
 * Examines each file, with `folders` as import paths. If a schema turns out to need another import
 * path, it starts again with that one added, since a header may then lead to a file too.
 */
async function survey(
  files: readonly string[],
  target: Target,
  call: Call,
  folders: string[],
): Promise<{ all: Found[]; folders: string[] }> {
  const workspace = new Workspace({ ...call.schemas, importPaths: folders });
  const all: Found[] = [];
  for (const file of files) {
    try {
      all.push(await examine(file, target, workspace, call));
    } catch (error) {
      if (!isUserError(error)) throw error;
      all.push({ file, heading: `no schema (${error.message})` });
    }
  }
  const more = new Set<string>();
  for (const { source } of new Set(all.flatMap(({ type }) => type?.schema ?? []))) {
    const binder = await workspace.binder();
    const whole = unlessFailed(() => binder.loadFindingImports(source));
    for (const { folder } of whole?.source.search.importPaths ?? []) more.add(folder);
  }
  for (const folder of folders) more.delete(folder);
  for (const { folder } of target.project?.importPaths ?? []) more.delete(folder);
  return more.size > 0 ? survey(files, target, call, [...folders, ...more]) : { all, folders };
}

async function examine(
  file: string,
  { top, project }: Target,
  workspace: Workspace,
  { options }: Call,
): Promise<Found> {
  // A file below another `lookingat.txtpb` belongs to that project, and is left alone.
  const isOurs = (await workspace.projectOf(dirname(file)))?.folder === project?.folder;
  if (!isOurs || project?.excludes(file)) return { file };
  const text = {
    path: file,
    fileName: file,
    head: headOf(file),
    encoding: options.encoding,
    start: top,
  };
  const isClaimed = holdsMessage(file, project);
  const binding = await workspace.bind(text);
  const { type: declared } = binding;
  if (declared && isClaimed) return { file, type: declared, heading: "already declared" };
  if (declared) return { file, type: declared, heading: "named by a header", rule: {} };
  const fault = binding.error ?? binding.warning;
  const noSchema = fault ? `no schema (${fault.reason})` : "no schema";
  if (!mayBeGuessed(binding)) return { file, heading: noSchema };

  const { type, tied, error: broken } = await workspace.guess(text);
  const isText = isClaimed || LIKELY_TEXT_FILE.test(file);
  if (tied) return { file, heading: `tied between ${someOf(tied)}` };
  if (broken) return { file, heading: `no schema (${broken.message})` };
  if (!type) return isText || fault ? { file, heading: noSchema } : { file };
  const { typeName } = type.desc;
  if (!isText && checkSyntax(chunksOf(file), options).length > 0) {
    return { file, heading: `like ${typeName}, but not text format` };
  }
  // A rule without a schema already matches this file. Only the first match counts, so a new rule
  // would do nothing.
  if (project?.ruleFor(file)) {
    return { file, heading: `like ${typeName}, but its rule names no schema` };
  }
  const proto = pathFrom(realPathOf(top), type.schema.source.files[0]);
  return { file, type, heading: `${typeName}, in ${proto}`, rule: { proto, type: typeName } };
}

/**
 * One rule for each type. Its globs match that type's files, and no file that has another type or
 * no type.
 */
function rulesFor(all: readonly Found[], top: string): NewMessage[] {
  const pathsOf = (some: readonly Found[]): string[] => some.map(({ file }) => pathFrom(top, file));
  const keyOf = ({ rule }: Found): string => `${rule?.type} ${rule?.proto}`;
  return groupsOf(
    all.filter(({ rule }) => rule),
    keyOf,
  ).map((group) => {
    const [{ rule }] = group;
    const own = new Set(group);
    // The files that the globs must not match. One that already has this same type by another rule
    // or a header does no harm, and is not among them.
    const others = all.filter((found) =>
      found.rule ? !own.has(found) : !rule?.type || found.type?.desc.typeName !== rule.type,
    );
    return { files: repeated(globsFor(pathsOf(group), pathsOf(others))), ...rule };
  });
}

/**
 * Prepares a repeated field for `stringify`, which would write a short array as `files: ["a"]` or
 * `files: []`. We want `files: "a"`, or no line at all.
 */
function repeated<Value>(values: Value[]): Value | Value[] | undefined {
  return values.length > 1 ? values : values[0];
}

/** Adds to the end of a file, with its encoding and its line ends. */
async function append(original: Original, additions: string): Promise<void> {
  const { text } = original;
  const [lineEnd = "\n"] = /\r?\n|\r/.exec(text) ?? [];
  const gap = /[^\r\n\ufeff]$/.test(text) ? lineEnd : "";
  await printOrRewrite(original, text + gap + additions.replaceAll("\n", lineEnd), true);
}

/**
 * Checks the files that have a type, now that the project file is written. It counts the newly
 * declared ones that have errors, and gives the absent imports that `--require-schema` would report.
 */
async function checkDeclared(
  all: readonly Found[],
  { schemas, options }: Call,
): Promise<{ faulty: number; neededImports: ParseError[] }> {
  const workspace = new Workspace(schemas);
  const needed = new Map<string, ParseError>();
  let faulty = 0;
  for (const { file, rule } of all.filter(({ type }) => type)) {
    const text = { path: file, fileName: file, head: headOf(file), encoding: options.encoding };
    // The check comes first, since the extensions of a text can bring in more files of its schema.
    const { errors } = await workspace.check(text, chunksOf(file), options);
    if (rule && errors.length > 0) faulty++;
    const { type } = await workspace.bind(text);
    for (const error of type?.schema.neededImports() ?? []) needed.set(error.reason, error);
  }
  return { faulty, neededImports: [...needed.values()] };
}

function remarkOnImport({ fileName, reason }: ParseError): string {
  const cause = `${fileName} takes types from an import: ${reason}`;
  return `"lookingat check --require-schema" will fail, since ${cause}; add an import_path for it`;
}

/**
 * The lines of the report: each heading with its count of files, those of typed files first. Under
 * the other headings, the first few files are named.
 */
function listOf(all: readonly Found[]): string[] {
  const listed = all.filter(({ heading }) => heading).sort((a, b) => +!a.type - +!b.type);
  return groupsOf(listed, ({ heading = "" }) => heading).flatMap((group) => {
    const names = group[0].type ? [] : group.map(({ file }) => `  ${nameAtLineStart(file)}`);
    if (names.length > MOST_LISTED) names.splice(MOST_LISTED, Infinity, "  ...");
    return [`${group[0].heading}: ${counted(group.length, "file")}`, ...names];
  });
}

function pathFrom(folder: string, path: string): string {
  return relative(folder, path).split(sep).join("/");
}
