// The sets of texts that are timed: generated ones, and those of a corpus folder.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { filesIn } from "../scripts/support/protoc.js";
import { randomSource } from "../scripts/support/random.js";
import { loadSchema } from "../scripts/support/schema.js";

const SIZE = 300_000;
const WORDS = ["Größe", "κόσμος", "город", "世界", "مرحبا", "naïve", "river", "stone", "दुनिया"];

const CHUNK = 1 << 16;

const random = randomSource(0);

/** A text as a flat string, like one read from a file. */
export const flat = (text) => Buffer.from(text).toString();

/** A text in chunks, as a stream gives it. */
export function* chunksOf(text) {
  for (let at = 0; at < text.length; at += CHUNK) yield text.slice(at, at + CHUNK);
}

/** Some items in a seeded random order. */
export function shuffled(items) {
  const rest = [...items];
  return items.map(() => rest.splice(random(rest.length), 1)[0]);
}

const sentence = (length) => Array.from({ length }, () => WORDS[random(WORDS.length)]).join(" ");

const RECORDS = {
  config: (i) => `# Stage ${i}.
node {
  name: "conv_${i}"
  type: "Convolution"
  input: "conv_${random(i + 1)}"
  settings {
    output_count: ${1 + random(512)}
    learning_rate: 0.00${1 + random(99)}
    use_bias: true
    mode: ${random(2) ? "TRAIN" : "TEST"}
    seed: ${1 + random(1e9)}
  }
}
`,
  "non-ASCII": (i) => `entry {
  id: "entry_${i}"
  title: "${sentence(3)}"
  paragraph: "${sentence(10 + random(40))}"
  paragraph: "${sentence(10)}\\n${sentence(10)}"
}
`,
  numbers: () =>
    `coordinate: ${((random(2e7) - 1e7) / 1e6).toFixed(6)}\nvertex_index: ${random(5000)}\n`,
};

/** About `size` characters of one kind of record. */
export function generate(kind, size) {
  const records = [];
  for (let length = 0; length < size; length += records.at(-1).length) {
    records.push(RECORDS[kind](records.length));
  }
  return records.join("");
}

/** Each set is `{ name, texts, schema, type }`. */
export function loadSets(corpus) {
  const schema = loadSchema("bench");
  const sets = Object.keys(RECORDS).map((name) => ({
    name,
    texts: [generate(name, SIZE)],
    schema,
    type: "bench.Data",
  }));
  sets.push({
    name: "config ×10",
    texts: [generate("config", 10 * SIZE)],
    schema,
    type: "bench.Data",
  });
  const manifest = corpus ? JSON.parse(readFileSync(join(corpus, "manifest.json"), "utf8")) : [];
  for (const { name, files, schema: folder, type } of manifest) {
    // A set with no schema cannot be read by the peers, and a tiny one cannot be timed.
    const names = folder ? filesIn(join(corpus, files), /./) : [];
    const texts = names.map((file) => readFileSync(join(corpus, files, file), "utf8"));
    if (texts.join("").length > 100_000) {
      sets.push({ name, texts, schema: loadSchema(join(corpus, folder)), type });
    }
  }
  return sets;
}
