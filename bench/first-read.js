// Prints the milliseconds that importing a module and its first `fromText` take.
import { readFileSync } from "node:fs";
import { createFileRegistry, fromBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";

const [name, setFile, textFile] = process.argv.slice(2);
const registry = createFileRegistry(fromBinary(FileDescriptorSetSchema, readFileSync(setFile)));
const text = readFileSync(textFile, "utf8");
const start = performance.now();
const { fromText } = await import(name);
fromText(registry.getMessage("bench.Data"), text);
console.log(performance.now() - start);
