import { defineConfig } from "vitest/config";

// The tests import "lookingat", which is the built package, exactly as Node loads it for a user.
export default defineConfig({
  test: {
    include: ["spec/**/*.test.ts"],
    server: { deps: { external: [/\/dist\//] } },
    tags: [{ name: "built", description: "Node loads the package itself, so watch mode skips it" }],
    // By default, two cores would run one file at a time.
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
