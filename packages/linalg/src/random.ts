/** Uniform numbers with mean 0 and variance 1, by Marsaglia's xorshift. Every run gets the same. */
export function randomNumbers(): () => number {
  const state = Int32Array.of(0x2545f491);
  const scale = Math.sqrt(3) / 2 ** 31;
  return () => {
    state[0] ^= state[0] << 13;
    state[0] ^= state[0] >>> 17;
    state[0] ^= state[0] << 5;
    return state[0] * scale;
  };
}
