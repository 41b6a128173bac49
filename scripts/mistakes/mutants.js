// Puts mistakes into samples. The same seed gives the same mutants.
import { tokenize } from "lookingat";
import { json } from "lookingat/dialects";
import { MISTAKES } from "./kinds.js";

/** The least number of lines from one mistake of a mutant to the next. */
const APART = 5;

/** A kind is given up for a turn if this many files have had no place for it. */
const TRIES = 20;

/** What is made of a sample before it gets its mistakes. */
const FORMS = {
  text: ({ text }) => text,
  unindented: ({ text }) => text.replace(/^[ \t]+/gm, ""),
  json: ({ text, toJson }) => toJson(text),
};

const originals = new Map();

/** A form of a sample: its text, and the tokens at which each kind of mistake can be made. */
function originalOf(sample, form) {
  const key = `${form} ${sample.path}`;
  if (originals.has(key)) return originals.get(key);
  const text = FORMS[form](sample);
  const tokens = [...tokenize(text, form === "json" ? { dialect: json } : {})].map(
    ({ kind, text, start, end, line }) => ({ kind, text, start, end, line }),
  );
  for (const [i, token] of tokens.entries()) {
    const next = tokens[i + 1];
    const endsName = token.text === "]" && /^[:{<]$/.test(next?.text);
    Object.assign(token, { previous: tokens[i - 1], next, endsName });
  }
  const places = {};
  const placesFor = (kind) => (places[kind] ??= tokens.filter(MISTAKES[kind].fits));
  originals.set(key, { text, placesFor });
  return originals.get(key);
}

function linesIn(text) {
  let count = 0;
  for (let i = text.indexOf("\n"); i >= 0; i = text.indexOf("\n", i + 1)) count++;
  return count;
}

/** The text with some mistakes made, and each of them with the line that it is on there. */
function apply(original, mistakes) {
  const sorted = mistakes.toSorted((a, b) => a.edit.start - b.edit.start);
  let [text, done] = ["", 0];
  const placed = sorted.map((mistake) => {
    const { start, end, text: put } = mistake.edit;
    text += original.slice(done, start);
    const line = linesIn(text) + 1;
    [text, done] = [text + put, end];
    return { ...mistake, line };
  });
  return { text: text + original.slice(done), mistakes: placed };
}

/**
 * Up to `count` mutants, each with `atOnce` mistakes that would each alone make it invalid in a
 * `mode` of checking. The kinds of the first mistake take turns, and all else is drawn at random.
 * A mutant has its `sample`, its `original` and its `text`, and `mistakes`, each with a `kind`, the
 * `token` of the original that it was made at, and its `line`.
 */
export function* mutantsOf(sets, random, { count, mode, form = "text", atOnce = 1, kinds }) {
  const format = form === "json" ? "json" : "text";
  kinds ??= Object.keys(MISTAKES).filter((kind) => (MISTAKES[kind].only ?? format) === format);
  const oneOf = (items) => items[random(items.length)];

  function mistakeIn(sample, kind, others) {
    const { text, placesFor } = originalOf(sample, form);
    if (placesFor(kind).length === 0) return undefined;
    const token = oneOf(placesFor(kind));
    if (others.some((other) => Math.abs(other.token.line - token.line) < APART)) return undefined;
    const mistake = { kind, token, edit: MISTAKES[kind].edit(token, text, random) };
    return sample.check[mode](apply(text, [mistake]).text).length > 0 ? mistake : undefined;
  }

  function mutantWith(kind) {
    const sample = oneOf(oneOf(sets));
    const mistakes = [mistakeIn(sample, kind, [])].filter(Boolean);
    for (let tries = 0; mistakes[0] && mistakes.length < atOnce && tries < TRIES; tries++) {
      const mistake = mistakeIn(sample, oneOf(kinds), mistakes);
      if (mistake) mistakes.push(mistake);
    }
    const { text: original } = originalOf(sample, form);
    return mistakes.length === atOnce && { sample, original, ...apply(original, mistakes) };
  }

  for (let turn = 0, made = 0; made < count && turn < 10 * count; turn++) {
    let mutant;
    for (let tries = 0; !mutant && tries < TRIES; tries++) {
      mutant = mutantWith(kinds[turn % kinds.length]);
    }
    if (!mutant) continue;
    made++;
    yield mutant;
  }
}
