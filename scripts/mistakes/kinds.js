// The mistakes that people make in typing. Each gives the new text and the offset of the mistake,
// or nothing if the file has no place for it. `named` matches the words that name it.
import { tokenize } from "lookingat";

const cut = (text, start, end, put = "") => [text.slice(0, start) + put + text.slice(end), start];

function lineAround(text, { start }) {
  const from = text.lastIndexOf("\n", start) + 1;
  return [from, text.indexOf("\n", start) + 1 || text.length];
}

/** A mistake at a random one of the tokens that pass a test. */
const at = (test, named, make) => ({
  named,
  make(text, random) {
    const tokens = [...tokenize(text)];
    const fitting = tokens.filter((token, i) => test(token, tokens[i - 1], tokens[i + 1]));
    return fitting.length > 0 ? make(text, fitting[random(fitting.length)], random) : undefined;
  },
});

const is = (spelling) => (token) => token.text === spelling;
const isName = ({ kind }, _, next) => kind === "IDENTIFIER" && /^[:{]$/.test(next?.text);
const isValue = ({ kind }, previous) => kind !== "SYMBOL" && previous?.text === ":";
const drop = (text, { start, end }) => cut(text, start, end);

/** Each kind, by its name. */
export const MISTAKES = {
  "missing }": at(is("}"), /"}" to close|closed\?/, drop),
  "missing {": at(is("{"), /"\{"/, drop),
  "missing quote": at(
    ({ kind }) => kind === "STRING",
    /quote|to close the string/,
    (text, { start, end }, random) =>
      random(2) ? cut(text, start, start + 1) : cut(text, end - 1, end),
  ),
  "missing colon": at(is(":"), /":"/, drop),
  "missing value": at(isValue, /value is missing|lacks its value/, drop),
  "misspelt name": at(isName, /did you mean|unknown field/, (text, { start, end }, random) => {
    const index = start + random(end - start);
    return cut(text, index, index + 1, random(2) ? "" : "q");
  }),
  "half-typed name": at(
    isName,
    /unknown field|":" or "\{" after|expected .* for/,
    (text, token, random) => {
      const [from] = lineAround(text, token);
      const half = token.text.slice(0, 1 + random(token.text.length - 1 || 1));
      return cut(text, from, from, `${/^[ \t]*/.exec(text.slice(from))[0]}${half}\n`);
    },
  ),
  "= for :": at(is(":"), /not "="/, (text, { start, end }) => cut(text, start, end, " =")),
  "doubled line": at(
    () => true,
    /already set|both in the oneof|"}" to close|closed|nothing open|twice|one too many/,
    (text, token) => {
      const [from, to] = lineAround(text, token);
      return cut(text, to, to, `${text[to - 1] === "\n" ? "" : "\n"}${text.slice(from, to)}`);
    },
  ),
  "merge conflict": at(
    () => true,
    /merge conflict/,
    (text, token) => {
      const [from, to] = lineAround(text, token);
      const line = text.slice(from, to).replace(/\n?$/, "\n");
      return cut(text, from, to, `<<<<<<< HEAD\n${line}=======\n${line}>>>>>>> feature/next\n`);
    },
  ),
};
