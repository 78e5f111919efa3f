/** The faults suite is short in CI, and long under `npm run faults`. */
export const sized = <Size>(short: Size, long: Size): Size =>
  process.env.PARLOR_TEST_FAULTS === "long" ? long : short;
