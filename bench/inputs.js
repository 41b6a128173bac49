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

const pick = (items) => items[random(items.length)];
const several = (most, make) => Array.from({ length: 1 + random(most) }, make);
// biome-ignore format: a list of words
const FIELDS = [
  "id", "name", "url", "login", "title", "createdAt", "totalCount", "nodes", "edges", "cursor", "author",
  "repository", "pullRequests", "labels", "comments", "pageInfo", "hasNextPage", "state", "avatarUrl",
];

function selections(depth, indent) {
  const values = () => [`${random(100)}`, `$${pick(FIELDS)}`, `"${sentence(1)}"`, "[OPEN, MERGED]"];
  const args = () => `(${several(3, () => `${pick(FIELDS)}: ${pick(values())}`).join(", ")})`;
  const lines = several(5, () => {
    if (random(12) === 0) return "...Details";
    const name = random(10) ? pick(FIELDS) : `${pick(FIELDS)}: ${pick(FIELDS)}`;
    const field = random(20) ? name : `${name} @include(if: $full)`;
    if (depth === 0 || random(5) < 3) return field;
    const head = random(8) ? name + (random(2) ? args() : "") : "... on User";
    return `${head} ${selections(depth - 1, `${indent}  `)}`;
  });
  return `{\n${lines.map((line) => `${indent}  ${line}\n`).join("")}${indent}}`;
}

/** Sets of GraphQL: GitHub's schema, 500 generated queries, and one of 44 characters. */
export function graphqlSets() {
  const schema = readFileSync("node_modules/@octokit/graphql-schema/schema.graphql", "utf8");
  const queries = Array.from({ length: 500 }, (_, i) =>
    flat(`query Page${i}($id: ID!, $full: Boolean = false) ${selections(4, "")}\n`),
  );
  return [
    { name: "GitHub's schema", texts: [schema] },
    { name: "queries", texts: queries },
    // Many times over, so that reading the clock does not count.
    {
      name: "tiny query",
      texts: Array(100).fill(flat("{ user(id: 4) { id name friends { name } } }")),
    },
  ];
}

function tomlRecord(i) {
  const name = () => `"${pick(FIELDS)}-${random(1000)}"`;
  return `# Service ${i}.
[[service]]
name = ${name()}
description = "${sentence(1 + random(8))}"
port = ${1024 + random(60_000)}
weight = 0.${1 + random(999)}
enabled = ${random(2) === 0}
needs = [${several(5, name).join(", ")}]
limits = { memory = ${1 + random(64)}, path = '/srv/${pick(FIELDS)}' }
${random(4) ? "" : `updated = 2024-03-1${random(10)}T08:30:00Z\n`}
[service.retry]
attempts = ${random(10)}
backoff.seconds = ${random(100)}

`;
}

/** Sets of TOML: a generated file, and the valid files of a clone of toml-test. */
export function tomlSets(tomlTest) {
  const text = flat(Array.from({ length: 1000 }, (_, i) => tomlRecord(i)).join(""));
  const sets = [{ name: "services", texts: [text] }];
  if (!tomlTest) return sets;
  const read = (name) => readFileSync(join(tomlTest, "tests", name), "utf8").replace(/^\ufeff/, "");
  const names = read("files-toml-1.0.0").match(/^valid\/.*\.toml$/gm);
  return [...sets, { name: "toml-test", texts: names.map(read) }];
}
