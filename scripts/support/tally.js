let passed = 0;
let failed = 0;

/** Runs one check, which fails by throwing. */
export async function check(name, run) {
  try {
    await run();
    passed++;
  } catch (error) {
    failed++;
    console.error(`FAILED ${name}: ${error.message.slice(0, 600)}`);
  }
}

/** Prints the totals and sets the exit status. */
export function finish(label) {
  console.log(`${label}: ${passed} passed, ${failed} failed`);
  process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
}
