// Runs the bundled library in Chromium, under a policy that forbids eval. CHROMIUM names the browser.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { setTimeout } from "node:timers/promises";
import { buildSync } from "esbuild";
import { check, finish } from "../support/tally.js";
import { importTool } from "../tools/index.js";

const { chromium } = await importTool("playwright-core");
const options = {
  entryPoints: ["scripts/browser/page.js"],
  bundle: true,
  minify: true,
  write: false,
};
const script = buildSync(options).outputFiles[0].text;
const data = Buffer.from('item { name: "é😀" }\r\n'.repeat(5));
const schema = `syntax = "proto3"; import "google/protobuf/duration.proto";
  message Shop { repeated Item item = 1; google.protobuf.Duration open = 2; }
  message Item { string name = 1; }`;

const server = createServer(async ({ url }, response) => {
  response.setHeader("Content-Security-Policy", "default-src 'self'");
  response.setHeader("Content-Type", url === "/page.js" ? "text/javascript" : "text/html");
  if (url === "/page.js") {
    response.write(script);
  } else if (url === "/shop.proto") {
    response.write(schema);
  } else if (url !== "/data") {
    response.write('<meta charset="utf-8"><script src="/page.js"></script>');
  } else {
    // In pieces that cut characters in two.
    for (let at = 0; at < data.length; at += 5) {
      await setTimeout(2, response.write(data.subarray(at, at + 5)));
    }
  }
  response.end();
});
await once(server.listen(0, "127.0.0.1"), "listening");

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
});
await check("the page", async () => {
  const page = await browser.newPage();
  page.on("pageerror", (error) => console.error(error));
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  assert.deepEqual(await page.evaluate("results"), {
    evalIsForbidden: true,
    fields: Array(5).fill({ name: "é😀" }),
    tokens: 30,
    long: "18446744073709551615",
    day: 29,
    legacy: "€",
    edited: "a: 2  # kept\n",
    nanos: 5,
    frame: "1 | nano: 5\n  | ^^^^",
    withSchema: {
      items: Array(5).fill({ name: "é😀" }),
      seconds: 90,
      hint: 'did you mean "name"?',
    },
  });
});
await browser.close();
server.close();
finish("browser");
