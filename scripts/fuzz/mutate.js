// Seeded damage to text.

// biome-ignore format: a list of words
const INSERTS = [
  ..."{}<>[]():;,.-+/*#$%~=!'\"\\_0189aeEfxtuU \t\n\r\v\f\0é\u00a0\ufeff😀“",
  "\r\n", "0x", "inf", "nan", "true", "1e999", "2147483648", "18446744073709551616", "\\u", "\\377",
  "\\ud800", "\\U0010ffff", "[]", "{}", '""', "(:", ":)", "[[", "]]", "//", "/*", "__proto__",
  "null", '"@type":', "e-2",
  "\n# txtpbfmt: off\n", "\n# txtpbfmt: on\n",
];

/** A text after some edits: to characters, to whole words, and copies of its own parts. */
export function mutate(text, random, edits = 1 + random(4)) {
  if (edits === 0) return text;
  const parts = random(2) ? [...text] : (text.match(/\w+|./gsu) ?? []);
  const [at, from] = [random(parts.length + 1), random(parts.length + 1)];
  const inserts = [
    "",
    INSERTS[random(INSERTS.length)],
    parts.slice(from, from + 1 + random(8)).join(""),
  ];
  parts.splice(at, random(3), inserts[[0, 1, 1, 2][random(4)]]);
  return mutate(parts.join(""), random, edits - 1);
}
