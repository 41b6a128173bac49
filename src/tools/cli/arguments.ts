import { isUtf8 } from "node:buffer";
import { existsSync, readFileSync } from "node:fs";
import { delimiter } from "node:path";
import { parseArgs } from "node:util";
import { quote } from "../../core/errors/printable.js";
import { closest, didYouMean } from "../../core/errors/suggest.js";
import { memo } from "../../core/util/caches.js";
import type { RecoveryOptions } from "../../protobuf/diagnosis/error-log.js";
import type { MessageOptions } from "../../protobuf/message/reading.js";
import type { SchemaChoice } from "../project/binder.js";
import { attempt, Failure } from "../project/failure.js";
import { followLinkedParents, statOf } from "../project/files.js";
import { importPathOf } from "../project/search-path.js";
import { Findings } from "./report.js";

/**
 * The values of `--from` and `--to`. Each must be a `Form` of the converter, which the compiler
 * checks.
 */
export const FORMS = ["json", "binary", "text", "jsonl", "delimited", "grpc"] as const;

/** The values of `--dialect`. */
export const DIALECT_NAMES = [
  "protobuf",
  "json",
  "lenientJson",
  "cmake",
  "proto",
  "xpath",
  "grammar",
  "prose",
  "words",
] as const;

/** What `--help` prints. */
export const HELP = `lookingat reads, checks, converts, formats and edits protobuf text format.

Usage:
  lookingat convert [FILE] [--to FORM] [--from FORM] [-o OUT]
  lookingat check [FILE|FOLDER...] [--fix] [--json | --github] [--require-schema] [--from text|json]
  lookingat init [FOLDER]
  lookingat fmt [FILE|FOLDER...] [--write | --check]
  lookingat get FILE PATH [--json]
  lookingat set FILE PATH VALUE [--string] [--write]
  lookingat delete FILE PATH [--write]
  lookingat tokens [FILE] [--dialect NAME] [--json]
  lookingat lsp [--stdio]

"-" or no file is standard input. A PATH is like 'layer[name="conv1"].param[0].lr_mult'.
A VALUE is text format, but one for a string needs no quotes; --string makes any a string.
A FORM is json, binary or text. For many messages it is jsonl (one a line), delimited
(each after a varint length) or grpc (each in a frame); these also convert to text.
With no schema, convert --from binary --to text prints the fields by number.
check guesses the type of a file that declares none, and init writes those guesses to lookingat.txtpb.
check --fix rewrites files, to mend the mistakes that have only one reading, and reports the rest.
lsp is the language server, which an editor starts. It takes the flags of check.

Schema, for convert, check, set, delete and lsp (default: the file's "# proto-file:" header, then lookingat.txtpb):
  --proto FILE|FOLDER       a .proto file, or all below a folder; can be repeated
  -I, --proto-path DIR      where to look for imports, or PREFIX=DIR; can be repeated
  --descriptor-set FILE     a binary FileDescriptorSet, instead of --proto; can be repeated
  --type NAME               the message type of the file
  --no-schema               ignore the header and the project file's schemas, and guess none
  --require-schema          for check: a file with no schema is an error
  --allow-partial           allow required fields to be missing
  --allow-unknown-fields    skip unknown fields, with a warning

ProtoJSON that convert writes:
  --proto-names             keys as the schema spells them, not in camel case
  --enum-numbers            enum values as numbers, not names
  --emit-defaults           also empty lists and maps, and zeros of fields without presence

Reading:
  --encoding NAME           for files that are not UTF-8, such as windows-1252
  --dialect NAME            ${DIALECT_NAMES.join(", ")}
  --recursion-limit N       levels of nesting (100)
  --max-errors N            errors that check reports for one file (100)
  --max-token-length N      characters in one token (268435456)
  --max-integer-digits N    digits in one integer (100000)

  -h, --help                this text
  -v, --version             the version

Exit status: 0 fine, 1 bad input or not formatted, 2 wrong call, bad schema or unreadable file.
`;

const FLAGS = {
  help: { type: "boolean", short: "h" },
  to: { type: "string" },
  from: { type: "string" },
  output: { type: "string", short: "o" },
  "proto-names": { type: "boolean" },
  "enum-numbers": { type: "boolean" },
  "emit-defaults": { type: "boolean" },
  json: { type: "boolean" },
  github: { type: "boolean" },
  write: { type: "boolean" },
  fix: { type: "boolean" },
  check: { type: "boolean" },
  string: { type: "boolean" },
  dialect: { type: "string" },
  proto: { type: "string", multiple: true },
  "proto-path": { type: "string", multiple: true, short: "I" },
  "descriptor-set": { type: "string", multiple: true },
  type: { type: "string" },
  "no-schema": { type: "boolean" },
  "require-schema": { type: "boolean" },
  "allow-partial": { type: "boolean" },
  "allow-unknown-fields": { type: "boolean" },
  encoding: { type: "string" },
  "recursion-limit": { type: "string" },
  "max-errors": { type: "string" },
  "max-token-length": { type: "string" },
  "max-integer-digits": { type: "string" },
  // Editors pass these two to every language server. `--stdio` changes nothing, and the library
  // vscode-languageserver reads `--clientProcessId` by itself.
  stdio: { type: "boolean" },
  clientProcessId: { type: "string" },
} as const;

type Flag = keyof typeof FLAGS;

/** The flags that say how ProtoJSON is written. */
export const JSON_FLAGS = ["proto-names", "enum-numbers", "emit-defaults"] as const;

const ANYWHERE: Flag[] = ["help", "encoding", "max-token-length", "max-integer-digits"];
const TEXT: Flag[] = [...ANYWHERE, "recursion-limit"];
const SCHEMA: Flag[] = ["proto", "proto-path", "descriptor-set", "type", "no-schema"];
const TYPED: Flag[] = [...TEXT, ...SCHEMA, "allow-partial", "allow-unknown-fields"];
const CHECKING: Flag[] = [...TYPED, "max-errors", "require-schema"];
const COMMANDS = {
  convert: [...TYPED, ...JSON_FLAGS, "to", "from", "output"],
  check: [...CHECKING, "json", "github", "from", "fix"],
  init: [...TEXT],
  fmt: [...TEXT, "write", "check"],
  get: [...TEXT, "json"],
  set: [...TYPED, "write", "string"],
  delete: [...TYPED, "write"],
  tokens: [...ANYWHERE, "dialect", "json"],
  lsp: [...CHECKING, "stdio", "clientProcessId"],
};

/**
 * The arguments that `get`, `set` and `delete` take after their file, by their names in `--help`.
 */
const OPERANDS: Partial<Record<CommandName, string[]>> = {
  get: ["PATH"],
  set: ["PATH", "VALUE"],
  delete: ["PATH"],
};

/**
 * Matches a negative value for `set`, such as `-1`, `-.5` or `-inf`, which would otherwise be taken
 * for a flag.
 */
const NEGATIVE = /^-(?:\.?\d|inf(?:inity)?$|nan$)/i;

/** The name of a command. */
export type CommandName = keyof typeof COMMANDS;

/** The names of all commands. */
export const COMMAND_NAMES = Object.keys(COMMANDS);

/** The flags that were given. */
type Flags = ReturnType<typeof parseArgs<{ options: typeof FLAGS }>>["values"];

/** A command's arguments, checked. */
export interface Call {
  /** The files and folders to work on. There is at least one, and "-" is standard input. */
  readonly files: string[];
  readonly operands: string[];
  readonly flags: Flags;
  /** The library's options that the flags stand for. */
  readonly options: MessageOptions & RecoveryOptions;
  readonly schemas: SchemaChoice;
  /** Takes the command's errors and warnings, in the format that the flags ask for. */
  readonly findings: Findings;
  /**
   * Likely mistakes in the arguments that do not stop the command, such as an import path that does
   * not exist.
   */
  readonly warnings: readonly string[];
}

/** Reads the arguments of a command. Throws a Failure if the call is wrong. */
export function parseCall(command: CommandName, args: string[]): Call {
  checkEncoding(args);
  const allowed = COMMANDS[command];
  // `parseArgs` would take the `-1` of `set f a -1` for a flag, so a NUL is put before it and
  // removed below. No real argument can contain a NUL.
  const masked = args.map((arg) => (command === "set" && NEGATIVE.test(arg) ? `\0${arg}` : arg));
  const config = { args: masked, options: FLAGS, allowPositionals: true };
  const { tokens } = parseArgs({ ...config, strict: false, tokens: true });
  const given = tokens.filter((token) => token.kind === "option");
  for (const token of given) {
    if (allowed.includes(token.name as Flag)) continue;
    const spellings = allowed.map((flag) => `--${flag}`);
    const hint = didYouMean(closest(token.rawName, spellings))?.hint;
    throw new Failure(`${command} has no option ${quote(token.rawName)}; ${hint ?? "see --help"}`);
  }
  const { values: flags, positionals } = attempt(command, () => parseArgs(config));
  checkPositionals(command, positionals.length, flags);
  const operands = OPERANDS[command]
    ? positionals.splice(1).map((arg) => arg.replace("\0", ""))
    : [];
  if (flags.json && flags.github) throw new Failure("give --json or --github, not both");
  const files =
    positionals.length > 0
      ? positionals.map(followLinkedParents)
      : [command === "init" ? "." : "-"];
  if (flags.output === "-") delete flags.output;
  flags.output &&= followLinkedParents(flags.output);
  if (!flags.help) checkWrite(flags, files);
  const options = optionsOf(flags);
  const format = command === "check" && flags.json ? "json" : flags.github ? "github" : "text";
  const findings = new Findings(format);
  const schemas = schemasOf(flags, findings);
  const absent = schemas.importPaths.filter((text) => !statOf(folderOf(text)));
  const warnings = [
    ...overridden(given),
    ...absent.map((text) => `the import path ${quote(text, 200)} does not exist`),
  ];
  return { files, operands, flags, options, schemas, findings, warnings };
}

function checkPositionals(command: CommandName, given: number, { help }: Flags): void {
  const operands = OPERANDS[command];
  if (operands && given !== operands.length + 1 && !help) {
    throw new Failure(`${command} takes FILE ${operands.join(" ")}; see --help`);
  }
  if (given > 1 && (command === "convert" || command === "tokens")) {
    throw new Failure(`${command} takes one file, not ${given}`);
  }
  if (given > 1 && command === "init") throw new Failure("init takes one folder");
  if (given > 0 && command === "lsp") throw new Failure("lsp takes no file; see --help");
}

function optionsOf(flags: Flags): Call["options"] {
  const { encoding } = flags;
  if (encoding !== undefined) attempt("--encoding", () => new TextDecoder(encoding));
  return {
    encoding,
    allowPartial: flags["allow-partial"],
    allowUnknownFields: flags["allow-unknown-fields"],
    recursionLimit: count(flags, "recursion-limit"),
    maxErrors: count(flags, "max-errors"),
    maxTokenLength: count(flags, "max-token-length"),
    maxIntegerDigits: count(flags, "max-integer-digits"),
  };
}

function schemasOf(flags: Flags, findings: Findings): SchemaChoice {
  return {
    protos: (flags.proto ?? []).map(followLinkedParents),
    descriptorSets: pathsIn(flags["descriptor-set"], (text) => text).map(followLinkedParents),
    importPaths: pathsIn(flags["proto-path"], folderOf),
    type: flags.type,
    noSchema: flags["no-schema"] ?? false,
    requireSchema: flags["require-schema"] ?? false,
    // Many files can lead to the same warning about a schema. `memo` prints each text only once.
    onWarning: memo(findings.warning),
  };
}

/** A warning for each flag that takes one value and is given different ones. */
function overridden(given: readonly { name: string; value?: string | undefined }[]): string[] {
  const lastValues = new Map(given.map(({ name, value }) => [name, value ?? ""]));
  return [...lastValues]
    .filter(([name]) => !("multiple" in FLAGS[name as Flag]))
    .filter(([name, last]) =>
      given.some((flag) => flag.name === name && (flag.value ?? "") !== last),
    )
    .map(
      ([name, last]) =>
        `--${name} is given more than once; only the last, ${quote(last, 200)}, is used`,
    );
}

function folderOf(importPath: string): string {
  return importPathOf(importPath, ".").folder;
}

/**
 * The paths in the values of a flag. As in protoc, `-I a:b` means two folders, unless there is one
 * called `a:b`.
 */
function pathsIn(
  values: readonly string[] | undefined,
  pathOf: (text: string) => string,
): string[] {
  return (values ?? []).flatMap((text) =>
    !text || statOf(pathOf(text)) ? text : text.split(delimiter).filter(Boolean),
  );
}

/** Checks that a flag's value is one of some choices. */
export function oneOf<Choice extends string>(
  flag: Flag,
  value: string,
  choices: readonly Choice[],
): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw new Failure(`--${flag} must be one of ${choices.join(", ")}, not ${quote(value)}`);
}

/**
 * Refuses an argument that was not UTF-8, so that `set` does not write a damaged value. Node has
 * replaced the bad bytes with U+FFFD, which the user may also have typed on purpose. So U+FFFD is
 * accepted only where we can tell: on Windows, whose arguments are Unicode, and on Linux if /proc
 * shows that the raw arguments are UTF-8. Under `npx` that shows nothing, since npm has replaced
 * the bytes already.
 */
function checkEncoding(args: readonly string[]): void {
  const suspect = args.find((arg) => arg.includes("\ufffd"));
  if (suspect === undefined || process.platform === "win32") return;
  const typed = "/proc/self/cmdline";
  const isFromNpm = /\blookingat\b/.test(process.env.npm_lifecycle_script ?? "");
  if (!isFromNpm && existsSync(typed) && isUtf8(readFileSync(typed))) return;
  const hint = 'in a quoted value, write a byte as "\\351", and U+FFFD itself as "\\ufffd"';
  throw new Failure(`the argument ${quote(suspect)} is not UTF-8; ${hint}`);
}

function checkWrite({ write, check, fix }: Flags, files: readonly string[]): void {
  if (write && check) throw new Failure("give --write or --check, not both");
  if ((write || fix) && files.includes("-")) {
    throw new Failure(`--${fix ? "fix" : "write"} needs a file, not standard input`);
  }
}

function count(flags: Flags, flag: Flag): number | undefined {
  const value = flags[flag];
  if (value === undefined) return undefined;
  if (/^\d+$/.test(`${value}`)) return Number(value);
  throw new Failure(`--${flag} takes a whole number, not ${quote(`${value}`)}`);
}
