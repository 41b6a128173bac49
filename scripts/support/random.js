/** A function that gives whole numbers below its argument, the same ones for the same seed. */
export function randomSource(seed) {
  let state = (seed % 2147483646) + 1;
  return (below) => {
    state = (state * 48271) % 2147483647;
    return state % below;
  };
}
