// npm run build: makes dist/, unless it is already what these sources give. So installing, testing
// and packing can each ask for a build, and only the first one pays.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const SOURCES = [
  "src",
  "package.json",
  "tsconfig.json",
  "rollup.config.mjs",
  "scripts/build.js",
  "scripts/licence-notices.js",
  // npm's record of the installed compilers, and of the packages that the command carries.
  "node_modules/.package-lock.json",
];
const STAMP = "build/stamp";

/** A hash of the names and the contents of some files and folders. */
function digestOf(paths) {
  const parts = paths.filter(existsSync).map((path) => {
    if (statSync(path).isFile()) return [path, readFileSync(path, "latin1")];
    return digestOf(readdirSync(path).map((name) => join(path, name)));
  });
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex");
}

// Taken first, so that a file which is saved during the build counts as changed.
const sources = digestOf(SOURCES);
const stamp = () => `${sources} ${digestOf(["dist"])}`;

if (!existsSync(STAMP) || readFileSync(STAMP, "utf8") !== stamp()) {
  console.error("building dist/");
  // A deleted source file must leave nothing behind.
  for (const folder of ["build", "dist"]) rmSync(folder, { recursive: true, force: true });
  const { status } = spawnSync("tsc && rollup -c --silent", { shell: true, stdio: "inherit" });
  if (status !== 0) process.exit(1);
  writeFileSync(STAMP, stamp());
}
