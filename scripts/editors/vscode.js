// Drives a VS Code in a browser, which has lookingat.vsix installed and an empty FOLDER open.
//   VSCODE_URL=http://HOST/?folder=FOLDER npm run check:vscode -- SCREENSHOTS
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { check, finish } from "../support/tally.js";
import { importTool } from "../tools/index.js";

const { chromium } = await importTool("playwright-core");
const url = process.env.VSCODE_URL;
const folder = new URL(url).searchParams.get("folder");
const [screenshots] = process.argv.slice(2);
const SCHEMA = readFileSync("fixtures/net.proto", "utf8")
  .replace("  optional Param", "  // How fast this layer learns.\n$&")
  .replace(
    "  optional string type",
    "  // **Not bold**, <b>nor this</b>, [nor a link](command:a).\n$&",
  );
const TEXT = `# proto-file: net.proto
# proto-message: demo.Net
name: "café\\n"
layer {
  name: "conv1"
  type: "Convolution"
  phase: TRIAN
  shape: [3, 0x10]
}
`;

function save(name, text) {
  mkdirSync(join(folder, name, ".."), { recursive: true });
  writeFileSync(join(folder, name), text);
}
save("net.proto", SCHEMA);
save("net.txtpb", TEXT);
save("bare.txtpb", 'name: "n"\nsead: 1\nlayer { name: "a" }\n');
const PASTED = `${TEXT.split("name:")[0]}// Pasted.\nname = “n”\nlayer { Name: "a" shape: [1,] }\n`;
save("pasted.txtpb", PASTED);
const settings = {
  "editor.formatOnSave": true,
  "files.autoSave": "off",
  "editor.minimap.enabled": false,
};
save(".vscode/settings.json", JSON.stringify(settings));

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
});
const page = await browser.newPage({ viewport: { width: 1400, height: 600 } });
const { keyboard } = page;
const editor = page.locator(".editor-instance").first();
const shown = (selector, hasText) =>
  page.locator(`${selector}:visible`, { hasText }).first().waitFor();
const errors = (count) =>
  page.locator(`#status\\.problems [aria-label*="${count}"]`).waitFor({ state: "attached" });
const step = (name, run) =>
  check(name, () =>
    run().finally(() => page.screenshot({ path: join(screenshots, `${name}.png`) })),
  );

async function press(...keys) {
  for (const key of keys) await setTimeout(400, await keyboard.press(key));
}

async function goTo(place) {
  await press("Escape", "Control+g");
  await keyboard.type(place);
  await press("Enter");
}

await page.goto(url);
await step("colours", async () => {
  await page.getByRole("treeitem", { name: "net.txtpb" }).dblclick({ timeout: 90_000 });
  await shown(".squiggly-error");
  await setTimeout(2000);
  const colourOf = (text) =>
    editor
      .locator(".view-line span span", { hasText: text })
      .first()
      .evaluate((span) => getComputedStyle(span).color);
  const colours = await Promise.all(["net.proto", "layer", "conv1", "0x10"].map(colourOf));
  assert.equal(new Set(colours).size, 4);
});
await step("diagnostic", async () => {
  await goTo("7:12");
  await press("Control+k", "Control+i");
  await shown(".monaco-hover", 'did you mean "TRAIN"?');
});
await step("completion", async () => {
  await goTo("8:99");
  await press("Enter", "Control+Space");
  await shown(".suggest-widget", "frozen");
  await press("ArrowDown", "Control+Space");
  await shown(".suggest-details", "How fast this layer learns.");
});
await step("snippet", async () => {
  await press("Enter");
  await keyboard.type("lr_mult:    0.5", { delay: 80 });
  await shown(".view-line", "0.5");
});
await step("quick-fix", async () => {
  await goTo("7:12");
  await press("Control+.");
  await shown(".action-widget", 'Change to "TRAIN"');
  await press("Enter");
  await errors("No Problems");
});
await step("hover", async () => {
  await goTo("6:4");
  await press("Control+k", "Control+i");
  await shown(".monaco-hover", "**Not bold**, <b>nor this</b>, [nor a link](command:a).");
  assert.equal(await page.locator(".monaco-hover:visible :is(a, b, strong)").count(), 0);
});
await step("format-on-save", async () => {
  await press("Escape", "Control+s");
  await setTimeout(2000);
  const wanted = TEXT.replace("TRIAN", "TRAIN").replace(
    /}\n$/,
    "  param {\n    lr_mult: 0.5\n  }\n}\n",
  );
  assert.equal(readFileSync(join(folder, "net.txtpb"), "utf8"), wanted);
});
await step("schema-change", async () => {
  save("net.proto", SCHEMA.replace("lr_mult", "rate"));
  await errors("Errors: 1");
});
await step("fix-all", async () => {
  await page.getByRole("treeitem", { name: "pasted.txtpb" }).dblclick();
  await shown(".tab.active", "pasted.txtpb");
  await shown(".squiggly-error");
  await goTo("3:1");
  await press("Control+.");
  await shown(".action-widget", 'Use "#" for a comment');
  await press("Enter");
  await shown(".view-line", /#.Pasted/);
  await press("F1");
  await keyboard.type("Fix All", { delay: 50 });
  await press("Enter");
  await shown(".view-line", /name:."n"/);
  await press("Control+s");
  await setTimeout(2000);
  const wanted = '# Pasted.\nname: "n"\nlayer { name: "a" shape: [1] }\n';
  assert.equal(readFileSync(join(folder, "pasted.txtpb"), "utf8").split("Net\n")[1], wanted);
  await page.getByRole("treeitem", { name: "net.txtpb" }).dblclick();
});
await step("flags", async () => {
  save(
    ".vscode/settings.json",
    JSON.stringify({ ...settings, "lookingat.flags": ["--allow-unknown-fields"] }),
  );
  await errors("Warnings: 1");
});
await step("definition", async () => {
  await goTo("7:4");
  await press("F12");
  await shown(".tab.active", "net.proto");
});
await step("guess", async () => {
  await page.getByRole("treeitem", { name: "bare.txtpb" }).dblclick();
  await shown(".squiggly-warning");
  await goTo("2:2");
  await press("Control+k", "Control+i");
  await shown(".monaco-hover", "guessed type: demo.Net");
});
await step("guess-completion", async () => {
  await goTo("3:19");
  await press("Control+Space");
  await shown(".suggest-widget", "frozen");
});
await browser.close();
finish("vscode");
