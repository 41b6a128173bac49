// Prints the least milliseconds that one shape takes, at a tenth of its size and at all of it.
import { SHAPES } from "./shapes.js";

async function fastest(work, tries) {
  let least = Infinity;
  for (let i = 0; i < tries; i++) {
    const start = performance.now();
    await work();
    least = Math.min(least, performance.now() - start);
  }
  return least;
}

const [size, shape] = SHAPES[process.argv[2]];
console.log(JSON.stringify([await fastest(shape(size / 10), 3), await fastest(shape(size), 2)]));
