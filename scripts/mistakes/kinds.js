// The mistakes that people make in typing. Each is made at a token that `fits`, by an `edit` of the
// text. `named` matches the words that name it. A kind that JSON has too is made in the same way.

const put = (start, end, text = "") => ({ start, end, text });
const drop = ({ start, end }) => put(start, end);
const replace = ({ start, end }, text) => put(start, end, text);
const oneOf = (items, random) => items[random(items.length)];

function lineAround({ start }, text) {
  const from = text.lastIndexOf("\n", start) + 1;
  return [from, text.indexOf("\n", start) + 1 || text.length];
}

const any = () => true;
const is =
  (...spellings) =>
  ({ text }) =>
    spellings.includes(text);
const isString = ({ kind }) => kind === "STRING";
const isNumber = ({ kind, text }) => kind !== "STRING" && /^-?\d/.test(text);
const isName = ({ kind, next }) =>
  (kind === "IDENTIFIER" || kind === "STRING") && /^[:{]$/.test(next?.text);
const isValue = ({ kind, previous }) => kind !== "SYMBOL" && previous?.text === ":";
const endsLine = ({ line, next }) => next?.line !== line;

/** The offsets of a name, without the quotes that it has in JSON. */
const lettersOf = (token) => {
  const quotes = +isString(token);
  return [token.start + quotes, token.end - quotes];
};

const kind = (fits, named, edit, only) => ({ fits, named, edit, only });
const UNKNOWN = /did you mean|unknown field/;
const BRACKET = /" to close|closed|nothing open|one too many/;

/** Each kind, by its name. `only` names the one format that it is made in. */
export const MISTAKES = {
  "missing }": kind(is("}"), /"}" to close|closed\?/, drop),
  "extra }": kind(
    (token) => token.text === "}" && endsLine(token),
    /one too many|nothing open|too early/,
    (token, text) => {
      const [indent] = /^[ \t]*/.exec(text.slice(lineAround(token, text)[0], token.start));
      return put(token.end, token.end, `\n${indent}}`);
    },
  ),
  "missing {": kind(is("{"), /"\{"|an object/, drop),
  "wrong bracket": kind(is("{", "}"), /"[{}]"|an object|a list/, (token, _, random) =>
    replace(token, oneOf(token.text === "{" ? "[(" : "])", random)),
  ),
  "missing quote": kind(isString, /quote|to close the string/, ({ start, end }, _, random) =>
    random(2) ? put(start, start + 1) : put(end - 1, end),
  ),
  "unquoted string": kind(
    (token) => isString(token) && isValue(token) && token.text.length > 2,
    /quotes/,
    (token) => replace(token, token.text.slice(1, -1)),
  ),
  "quoted number": kind(isNumber, /without quotes/, (t) => replace(t, `"${t.text}"`), "text"),
  "typographic quotes": kind(isString, /typographic/, (token) =>
    replace(token, `“${token.text.slice(1, -1)}”`),
  ),
  "Windows path": kind(
    (token) => isString(token) && isValue(token),
    /backslash/,
    (token, _, random) =>
      replace(token, oneOf(['"C:\\Users\\me\\data.bin"', '"..\\models\\net.cfg"'], random)),
  ),
  "missing colon": kind(is(":"), /":"/, drop),
  "= for :": kind(is(":"), /not "="/, (token) => replace(token, " =")),
  "missing value": kind(isValue, /value is missing|expected a value/, drop),
  "misspelt name": kind(isName, UNKNOWN, (token, _, random) => {
    const [start, end] = lettersOf(token);
    const index = start + random(end - start || 1);
    return put(index, index + 1, random(2) ? "" : "q");
  }),
  "swapped characters": kind(
    (token) => isName(token) && token.text.length > 3,
    UNKNOWN,
    (token, text, random) => {
      const [start, end] = lettersOf(token);
      const index = start + random(end - start - 1);
      return put(index, index + 2, text[index + 1] + text[index]);
    },
  ),
  "wrongly cased name": kind(isName, /did you mean/, (token) => {
    const camel = token.text.replace(/_([a-z])/g, (_, letter) => letter.toUpperCase());
    const capital = token.text.replace(/[a-z]/, (letter) => letter.toUpperCase());
    return replace(token, camel === token.text ? capital : camel);
  }),
  "wrongly cased enum value": kind(
    (token) => isValue(token) && /^"?[A-Z][A-Z_\d]+"?$/.test(token.text),
    /did you mean/,
    (token) => replace(token, token.text.toLowerCase()),
  ),
  "half-typed name": kind(
    isName,
    /unknown field|":" or "\{" after|expected .* for/,
    (token, text, random) => {
      const [from] = lineAround(token, text);
      const [indent] = /^[ \t]*/.exec(text.slice(from, token.start));
      const half = token.text.slice(0, 1 + random(token.text.length - 1 || 1));
      return put(from, from, `${indent}${half}\n`);
    },
    "text",
  ),
  "missing comma": kind(is(","), /comma|","/, drop),
  "trailing comma": kind(
    ({ text, next }) => next?.text === "]" && text !== "[" && !next.endsName,
    /trailing comma/,
    ({ end }) => put(end, end, ","),
  ),
  "decimal comma": kind(
    (token) => isNumber(token) && isValue(token) && /\d\.\d/.test(token.text),
    /fraction/,
    (token) => replace(token, token.text.replace(".", ",")),
  ),
  "odd space": kind(any, /special space|invisible/, ({ start }, text, random) =>
    put(start - +(text[start - 1] === " "), start, oneOf("\u00a0\u3000\u200b", random)),
  ),
  "full-width punctuation": kind(is(":", ",", "{", "}"), /only looks like/, (token) =>
    replace(token, String.fromCharCode(token.text.charCodeAt(0) + 0xfee0)),
  ),
  "// comment": kind(endsLine, /comments/, ({ end }, _, random) =>
    put(end, end, oneOf([" // see above", " // don't change: it's {tuned}"], random)),
  ),
  "/* */ comment": kind(endsLine, /comments/, ({ end }, _, random) =>
    put(end, end, oneOf([" /* see above */", " /* was:\n  size: 3 } */"], random)),
  ),
  "stray character": kind(any, /expected|unknown|cannot/, ({ end }, _, random) =>
    put(end, end, oneOf("`~!@$%^&*()+=|\\/?.:;x1", random)),
  ),
  "deleted line": kind(any, new RegExp(`${BRACKET.source}|"[{[]"|lacks|missing`), (token, text) =>
    put(...lineAround(token, text)),
  ),
  "doubled line": kind(
    any,
    new RegExp(`${BRACKET.source}|already set|in the oneof|twice|comma`),
    (token, text) => {
      const [from, to] = lineAround(token, text);
      return put(to, to, `${text[to - 1] === "\n" ? "" : "\n"}${text.slice(from, to)}`);
    },
  ),
  "merge conflict": kind(any, /merge conflict/, (token, text) => {
    const [from, to] = lineAround(token, text);
    const line = text.slice(from, to).replace(/\n?$/, "\n");
    return put(from, to, `<<<<<<< HEAD\n${line}=======\n${line}>>>>>>> feature/next\n`);
  }),
};
