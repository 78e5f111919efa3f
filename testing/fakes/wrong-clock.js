// Loaded with --import, this makes a process's clock run 8 hours fast, until it gets the signal SIGUSR2.
const RealDate = Date;
let offsetMs = 8 * 3_600_000;
process.on("SIGUSR2", () => {
  offsetMs = 0;
  console.error("The clock is right.");
});

const now = () => RealDate.now() + offsetMs;
globalThis.Date = new Proxy(RealDate, {
  construct: (target, values, newTarget) => Reflect.construct(target, values.length > 0 ? values : [now()], newTarget),
  get: (target, name) => (name === "now" ? now : Reflect.get(target, name)),
});
