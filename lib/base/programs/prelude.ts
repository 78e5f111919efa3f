/**
 * Runs in QuickJS before a program, and gives it a console and timers. It is a function of `print` and `now`, and
 * returns what the runner calls later.
 */
export const PRELUDE = String.raw`(print, now) => {
  function inspect(value, parents = []) {
    if (typeof value === "string") return parents.length > 0 ? JSON.stringify(value) : value;
    if (typeof value === "function") return "[Function " + (value.name || "anonymous") + "]";
    if (typeof value === "bigint") return value + "n";
    if (typeof value !== "object" || value === null) return String(value);
    if (parents.includes(value)) return "[Circular]";
    if (value instanceof Error || value instanceof RegExp) return String(value);
    if (value instanceof Date) return value.toJSON() ?? "Invalid Date";
    const inner = (item) => inspect(item, [...parents, value]);
    if (value instanceof Map) return "Map {" + [...value].map((pair) => pair.map(inner).join(" => ")).join(", ") + "}";
    if (value instanceof Set) return "Set {" + [...value].map(inner).join(", ") + "}";
    if (Array.isArray(value) || ArrayBuffer.isView(value)) return "[" + Array.from(value, inner).join(", ") + "]";
    const fields = Object.entries(value).map(([name, item]) => name + ": " + inner(item));
    return fields.length > 0 ? "{ " + fields.join(", ") + " }" : "{}";
  }

  function log(...values) {
    if (typeof values[0] === "string" && values.length > 1)
      values[0] = values[0].replace(/%[sdifoO]/g, (mark) => (values.length > 1 ? inspect(values.splice(1, 1)[0]) : mark));
    print(values.map((value) => inspect(value)).join(" ") + "\n");
  }

  const starts = new Map();
  globalThis.console = {
    log, info: log, debug: log, warn: log, error: log, dir: log, group: log,
    groupEnd() {},
    table: (rows) => (Array.isArray(rows) ? rows.forEach((row) => log(row)) : log(rows)),
    assert: (holds, ...values) => void (holds || log("Assertion failed", ...values)),
    time: (label = "default") => void starts.set(label, now()),
    timeEnd: (label = "default") => log(label + ": " + (now() - starts.get(label)).toFixed(1) + " ms"),
  };
  globalThis.module = { exports: {} };
  // QuickJS would give the bare digits, whatever was asked for.
  Number.prototype.toLocaleString = function (locale = "en", options = {}) {
    const { style = "decimal", currency } = options;
    if (!/^en(-US|-GB)?$/.test(locale) || (style !== "decimal" && currency !== "USD"))
      throw new RangeError("There is no Intl here, so toLocaleString writes only English numbers and dollars.");
    const { minimumFractionDigits: least = currency ? 2 : 0, maximumFractionDigits: most = Math.max(least, currency ? 2 : 3) } = options;
    const [whole, fraction = ""] = Math.abs(this).toFixed(most).split(".");
    const decimals = fraction.replace(/0+$/, "").padEnd(Math.min(least, most), "0");
    return (this < 0 ? "-" : "") + (currency ? "$" : "") + whole.replace(/\B(?=(\d{3})+$)/g, ",") + (decimals && "." + decimals);
  };
  globalThis.performance = { now };
  globalThis.queueMicrotask = (callback) => void Promise.resolve().then(callback);

  const timers = new Map();
  let lastId = 0;
  const setTimer = (repeats) => (callback, delay, ...values) => {
    const ms = Math.max(0, Number(delay) || 0);
    timers.set(++lastId, { id: lastId, due: now() + ms, ms, repeats, run: () => callback(...values) });
    return lastId;
  };
  globalThis.setTimeout = setTimer(false);
  globalThis.setInterval = setTimer(true);
  globalThis.clearTimeout = globalThis.clearInterval = (id) => void timers.delete(id);
  const nextTimer = () => [...timers.values()].sort((first, second) => first.due - second.due)[0];

  function plain(_name, value) {
    if (value instanceof Map) return Object.fromEntries(value);
    if (value instanceof Set || ArrayBuffer.isView(value)) return Array.from(value);
    const isBeyondJson = typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value));
    return isBeyondJson ? String(value) : value;
  }

  return {
    msToTimer: () => (timers.size > 0 ? Math.max(0, nextTimer().due - now()) : -1),
    runTimer() {
      const timer = nextTimer();
      if (timer.repeats) timer.due = now() + timer.ms;
      else timers.delete(timer.id);
      timer.run();
    },
    toJson(value) {
      try {
        return JSON.stringify(value, plain) ?? "null";
      } catch {
        return JSON.stringify(inspect(value));
      }
    },
    describe(error) {
      const [, line] = /program\.js:(\d+)/.exec(error?.stack ?? "") ?? [];
      return inspect(error) + (line ? " (line " + line + ")" : "");
    },
  };
}`;
