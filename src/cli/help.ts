/** What `--help` prints. */
export const HELP = `lookingat reads, checks, converts, formats and edits protobuf text format.

Usage:
  lookingat convert [FILE] [--to json|binary|text] [--from text|json|binary] [-o OUT]
  lookingat check [FILE|FOLDER...] [--json] [--require-schema] [--from text|json]
  lookingat fmt [FILE|FOLDER...] [--write | --check]
  lookingat get FILE PATH [--json]
  lookingat set FILE PATH VALUE [--string] [--write]
  lookingat delete FILE PATH [--write]
  lookingat tokens [FILE] [--dialect NAME] [--json]
  lookingat lsp [--stdio]

"-" or no file is standard input. A PATH is like 'layer[name="conv1"].param[0].lr_mult'.
A VALUE is text format, but one for a string needs no quotes; --string makes any a string.
lsp is the language server, which an editor starts. It takes the flags of check.

Schema, for convert, check, set, delete and lsp (default: the file's "# proto-file:" header, then lookingat.txtpb):
  --proto FILE|FOLDER       a .proto file, or all below a folder; can be repeated
  -I, --proto-path DIR      where to look for imports, or PREFIX=DIR; can be repeated
  --descriptor-set FILE     a binary FileDescriptorSet, instead of --proto
  --type NAME               the message type of the file
  --no-schema               ignore the header and the project file's schemas
  --require-schema          for check: a file with no schema is an error
  --allow-partial           allow required fields to be missing
  --allow-unknown-fields    skip unknown fields, with a warning

Reading:
  --encoding NAME           for files that are not UTF-8, such as windows-1252
  --dialect NAME            protobuf, json, lenientJson, cmake, proto, xpath, grammar, prose or words
  --recursion-limit N       levels of nesting (100)
  --max-errors N            errors that check reports for one file (100)
  --max-token-length N      characters in one token (268435456)
  --max-integer-digits N    digits in one integer (100000)

  -h, --help                this text
  -v, --version             the version

Exit status: 0 fine, 1 bad input or not formatted, 2 wrong call, bad schema or unreadable file.
`;
