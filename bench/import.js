// Prints the milliseconds that importing a module takes. For a reader, its runtime is loaded already.
const [name] = process.argv.slice(2);
if (name.includes("protobuf")) await import("@bufbuild/protobuf/wkt");
if (name.includes("protobuf")) await import("@bufbuild/protobuf");
const start = performance.now();
await import(name);
console.log(performance.now() - start);
