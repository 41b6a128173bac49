import { readdirSync, readFileSync } from "node:fs";

const folder = new URL("samples/", import.meta.url);

/** Schemas that between them use the whole language, by name. */
export const SAMPLES = Object.fromEntries(
  readdirSync(folder).map((name) => [name, readFileSync(new URL(name, folder), "utf8")]),
);
