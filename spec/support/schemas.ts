import { loadSchema, runtimesOf } from "../../scripts/support/schema.js";

/** The .proto files of fixtures/. */
export const schema = loadSchema("fixtures");

const types = ["Net", "Kinds", "Legacy", "Edition", "Known"].map((name) => [
  name,
  runtimesOf(schema, `demo.${name}`),
]);

/** For each runtime, its `name` and its readers for each of those types. */
export const RUNTIMES = types[0][1].map(({ name }, i) => ({
  name,
  ...Object.fromEntries(types.map(([type, readers]) => [type, readers[i]])),
}));
