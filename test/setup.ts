// A test fails if it gives an unknown option, or if one function hands its own options on to another.
console.warn = (message) => {
  throw new Error(`An unexpected warning: ${message}`);
};
