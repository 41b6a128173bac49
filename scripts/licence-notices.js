import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const PACKAGE = /^\0?(.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+)/;

/** A rollup plugin that writes a file with the notices of each package whose code is bundled. */
export function licenceNotices(fileName) {
  return {
    name: "licence-notices",
    generateBundle() {
      const modules = [...this.getModuleIds()].filter((id) => PACKAGE.test(id)).sort();
      const folders = new Set(modules.map((id) => PACKAGE.exec(id)[1]));
      const sections = [...folders].map((folder) => {
        const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json")));
        const own = modules.filter((id) => id.startsWith(folder));
        const notices = noticesIn(folder, own);
        if (notices.length === 0) this.error(`${name} has no licence notice`);
        return [`${name} ${version}: ${license}`, ...notices].join("\n\n");
      });
      this.emitFile({ type: "asset", fileName, source: `${sections.join("\n\n\n----\n\n")}\n` });
    },
  };
}

/** A package's licence files, or if it has none the copyright comments that its modules start with. */
function noticesIn(folder, modules) {
  const read = (path) => readFileSync(path, "utf8");
  const files = readdirSync(folder).filter((name) => /^(?:licen[cs]e|notice)/i.test(name));
  if (files.length > 0) return files.map((name) => read(join(folder, name)).trim());
  const comments = modules.flatMap(
    (path) => /^\/\/ Copyright.*(?:\n\/\/.*)*/.exec(read(path)) ?? [],
  );
  return [...new Set(comments)].map((comment) => comment.replace(/^\/\/ ?/gm, ""));
}
