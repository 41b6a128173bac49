// Random rule tables, whose automata must cut random texts as the engine alone would.
import assert from "node:assert/strict";
import { defineDialect, tokenize } from "lookingat";

// biome-ignore format: lists of words
const [CHARS, EDGES, ODD, OPENERS, QUANTIFIERS, FLAGS, PIECES] = [
  ["a", "a", "a", "b", "b", "k", "é", "😀", " ", ".", "\\w", "\\W", "\\s", "\\n", "[^a]", "[ab]", "[\\s\\S]", "[a😀]",
    "\\p{L}", "\\P{Ll}", "\\ud83d", "\\ude00", "[\\ud800-\\udfff]", "\\u{1f600}", "\\x41", "\\0", "\\."],
  ["\\b", "\\B", "^", "$"],
  ["\\1", "\\2", "\\k<n>", "\\141", "\\8", "\\c", "{", "[\\q{ab|b}]", "[\\w--b]", "a{6000}", "[]"],
  ["(?:", "(?:", "(?:", "(", "(", "(?<n>", "(?=", "(?!", "(?!", "(?<=", "(?<!"],
  ["*", "+", "?", "*?", "+?", "??", "{2}", "{0,2}", "{1,3}?", "{2,}", "{0}"],
  ["", "", "", "u", "u", "i", "iu", "s", "su", "m", "mu", "v"],
  [..."aaaaaabbbbAkK. \n\0é\u212aſ😀😁𝒳", "\ud83d", "\ude00"],
];

function randomTable(random) {
  const pick = (items) => items[random(items.length)];
  const several = (most, make) => Array.from({ length: 1 + random(most) }, make);
  const branches = (depth) =>
    several(random(2) ? 1 : 3, () => (random(12) ? sequence(depth) : "")).join("|");
  const sequence = (depth) => several(3, () => term(depth)).join("");

  function term(depth) {
    if (random(12) === 0) return pick(random(3) ? EDGES : ODD);
    const isGroup = depth > 0 && random(3) === 0;
    const atom = isGroup ? `${pick(OPENERS)}${branches(depth - 1)})` : pick(CHARS);
    return random(5) < 2 ? atom + pick(QUANTIFIERS) : atom;
  }

  function rule(_, index) {
    const accept = random(8) ? undefined : (text) => text.length % 2 === 1;
    for (;;) {
      try {
        const made = { kind: `R${index}`, match: new RegExp(branches(2), pick(FLAGS)), accept };
        defineDialect([made]);
        return made;
      } catch (error) {
        assert.match(error.message, /^Invalid regular expression|empty string$/);
      }
    }
  }

  const texts = Array.from({ length: 12 }, () => several(10, () => pick(PIECES)).join(""));
  return { rules: several(4, rule), longest: random(3) === 0, texts };
}

/** Each token as "KIND end", by trying every rule with the engine. */
function byEngine(rules, longest, text) {
  const tokens = [];
  for (let start = 0; start < text.length; ) {
    let [winner, end] = [undefined, start];
    for (const { kind, match, accept = () => true } of rules) {
      const sticky = Object.assign(new RegExp(match, `${match.flags}y`), { lastIndex: start });
      const wins = sticky.test(text) && sticky.lastIndex > end && (longest || !winner);
      if (wins && accept(text.slice(start, sticky.lastIndex)))
        [winner, end] = [kind, sticky.lastIndex];
    }
    start = winner ? end : start + String.fromCodePoint(text.codePointAt(start)).length;
    tokens.push(`${winner ?? "INVALID"} ${start}`);
  }
  return tokens;
}

/** Checks one random table on some random texts, whole and in chunks. */
export function checkRandomTable(random) {
  const { rules, longest, texts } = randomTable(random);
  const table = `${longest ? "longest " : ""}${rules.map(({ match, accept }) => `${match}${accept ? " (odd)" : ""}`).join("  ")}`;
  let dialect;
  try {
    dialect = defineDialect(rules, { longest, lookahead: 1 });
  } catch (error) {
    const [, dead] = /^rule \d \((\w+)\) can never win/.exec(error.message) ?? assert.fail(error);
    const tokens = texts.flatMap((text) => byEngine(rules, longest, text));
    return assert.ok(!tokens.some((token) => token.startsWith(dead)), `${dead} wins in ${table}`);
  }
  for (const text of texts) {
    const expected = byEngine(rules, longest, text);
    for (const input of [text, text.split(""), text.match(/.{1,3}/gs)]) {
      const tokens = Array.from(tokenize(input, { dialect }), ({ kind, end }) => `${kind} ${end}`);
      assert.deepEqual(
        tokens,
        expected,
        `${table} on ${JSON.stringify(input)}: ${tokens}, not ${expected}`,
      );
    }
  }
}
