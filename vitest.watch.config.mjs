// `npm run test:watch` runs the tests on src/ itself, with no build and no type check.
import { readFileSync } from "node:fs";
import { relative, resolve } from "node:path";
import { build } from "esbuild";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";
import packed from "./vitest.config.mjs";

const { version } = JSON.parse(readFileSync("package.json", "utf8"));
const COMMAND = resolve("build/watch/lookingat.cjs");

/** The helper that starts the command depends on the command's source, and bundles it anew. */
const commandFromSource = {
  name: "command-from-source",
  async transform(_, id) {
    if (!id.endsWith("/spec/support/command.ts")) return;
    const { metafile } = await build({
      entryPoints: ["src/tools/cli/main.ts"],
      outfile: COMMAND,
      bundle: true,
      platform: "node",
      define: { VERSION: JSON.stringify(version) },
      sourcemap: true,
      sourcesContent: false,
      metafile: true,
    });
    for (const file of Object.keys(metafile.inputs)) {
      if (file.startsWith("src/")) this.addWatchFile(resolve(file));
    }
  },
};

/** By itself, vitest would finish a long run before it looked at a save. */
class RestartOnSave {
  unfinished = new Set();

  onInit(vitest) {
    vitest.vite.watcher.on("change", () => {
      const { changedTests } = vitest.watcher;
      if (changedTests.size === 0 || this.unfinished.size === 0) return;
      for (const file of this.unfinished) changedTests.add(file);
      // As with Ctrl+C, the second time does not wait for the files that are running.
      vitest.cancelCurrentRun("keyboard-input");
      vitest.cancelCurrentRun("keyboard-input");
    });
  }

  onTestRunStart(files) {
    this.unfinished = new Set(files.map((file) => file.moduleId));
  }

  onTestModuleEnd(file) {
    this.unfinished.delete(file.moduleId);
  }
}

/** The files that failed last time run first, and then the quickest. */
class QuickestFirst extends BaseSequencer {
  async sort(files) {
    const cost = ({ moduleId }) => {
      const last = this.ctx.cache.getFileTestResults(`:${relative(".", moduleId)}`);
      if (last?.failed) return -1;
      // With no time on record, those that start a process for each test go last.
      return last?.duration || (/\/spec\/tools\//.test(moduleId) ? 60_000 : 1000);
    };
    return files.toSorted((a, b) => cost(a) - cost(b));
  }
}

export default defineConfig({
  plugins: [commandFromSource],
  resolve: {
    alias: [
      { find: /^lookingat$/, replacement: resolve("src/index.ts") },
      { find: /^lookingat\//, replacement: `${resolve("src")}/` },
    ],
  },
  server: { watch: { ignored: ["**/build/**", "**/dist/**"] } },
  test: {
    ...packed.test,
    // These compile or run programs against the built package.
    exclude: ["spec/package/{api,bundles,docs,types}.test.ts", "spec/core/table/types.test.ts"],
    tags: [{ name: "built", skip: true }],
    env: { COMMAND_FROM_SOURCE: COMMAND, NODE_OPTIONS: "--enable-source-maps" },
    reporters: ["default", new RestartOnSave()],
    sequence: { sequencer: QuickestFirst },
  },
});
