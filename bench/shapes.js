// Inputs that would show quadratic work. Each shape takes a size and gives the work to time.
import { Tokenizer, tokenize } from "lookingat";
import * as dialects from "lookingat/dialects";
import { format, parse, parseDocument, streamFields } from "lookingat/textproto";
import { loadSchema, runtimesOf } from "../scripts/support/schema.js";
import { COMMAND_SHAPES } from "./command-shapes.js";
import { chunksOf, flat, generate } from "./inputs.js";

const [es, js] = runtimesOf(loadSchema("fixtures"), "demo.Kinds");
const each = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join("");

/** Every reader of text format in turn. */
function readers(make) {
  return (size) => {
    const text = flat(make(size));
    return async () => {
      for (const read of [parse, format, parseDocument, es.read, js.check]) read(text);
      parse(chunksOf(text));
      for await (const _field of streamFields(chunksOf(text)));
    };
  };
}

/** The tokens of a repeated opener, from one string and from chunks. */
function unclosed(dialect, openers) {
  return (size) => {
    const texts = openers.map((opener) => flat(opener.repeat(size)));
    return () => {
      for (const input of texts.flatMap((text) => [text, chunksOf(text)])) {
        for (const _token of tokenize(input, { dialect }));
      }
    };
  };
}

function errors(make) {
  return (size) => {
    const text = flat(make(size));
    return () => es.check(text, { maxErrors: Infinity, recursionLimit: Infinity });
  };
}

function positions(size) {
  const t = new Tokenizer(flat("a: 1\n".repeat(size)));
  return () => {
    for (let i = size; i > 0; i--) t.positionAt((i * 7919) % (5 * size));
  };
}

function edits(size) {
  const text = flat(generate("config", size));
  return () => {
    const doc = parseDocument(text);
    for (let i = 0; i < size / 5000; i++) {
      const node = `node[${(i * 7919) % Math.floor(size / 400)}]`;
      if (i % 4 === 0) doc.set(`${node}.settings.seed`, i);
      else if (i % 4 === 1) doc.append(`${node}.input`, "more");
      else if (i % 4 === 2) doc.delete(node);
      else doc.append("node", { name: "new" });
    }
    return String(doc);
  };
}

function formatting(size) {
  const text = flat(generate("config", size).replaceAll("  ", " "));
  return () => format(text);
}

const containers = {
  "(": { close: ")", tokenize: true },
  "[": { close: "]" },
  '"': { close: '"' },
};

/** By name: the larger size, and the shape. */
export const SHAPES = {
  "adjacent strings": [1e6, readers((n) => `text: ${'"a\\303" "\\251" '.repeat(n / 2)}`)],
  escapes: [1e6, readers((n) => `text: "${"\\n\\u00e9".repeat(n / 2)}"`)],
  comments: [1e6, readers((n) => `${"# c\n".repeat(n)}small: 1`)],
  "list items": [1e6, readers((n) => `numbers: [${"1, ".repeat(n)}2]`)],
  "map entries": [5e5, readers((n) => each(n, (i) => `counts { key: "k${i}" value: 1 }\n`))],
  "characters in a string": [1e8, readers((n) => `text: "${"a".repeat(n)}"`)],
  "errors, one a line": [1e5, errors((n) => "x: 1\n".repeat(n))],
  "errors on one line": [5e4, errors((n) => "small: x; ".repeat(n))],
  positions: [1e6, positions],
  "unclosed: text format": [1e6, errors((n) => "child { ".repeat(n))],
  "unclosed: protobuf": [1e6, unclosed(dialects.protobuf, ['"\\', "'\n", "# ", "["])],
  "unclosed: json": [1e6, unclosed(dialects.json, ['\\"', '"\n', "["])],
  "unclosed: lenientJson": [1e6, unclosed(dialects.lenientJson, ['\\"', "'\n", "# ", "{"])],
  "unclosed: cmake": [1e6, unclosed(dialects.cmake, ["[[ ", "[=[ ]] ", "#[[", '\\" ', "("])],
  "unclosed: xpath": [1e6, unclosed(dialects.xpath, ["(:", "a (: ", "(#", "'' ", "f("])],
  "unclosed: grammar": [1e6, unclosed(dialects.grammar, ["%", "~ ", "%a"])],
  "unclosed: prose": [1e6, unclosed(dialects.prose, ['"', "1,", "(", "1_", "a'", "1"])],
  "unclosed: words": [1e6, unclosed(dialects.words({ containers }), ["(", "([", '(\\"', "# ("])],
  "characters to format": [5e7, formatting],
  "characters, with an edit for each 5,000": [5e6, edits],
  ...COMMAND_SHAPES,
};
