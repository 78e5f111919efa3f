import { Decimal } from "decimal.js";

// A hand-written parser, because expression libraries either use binary floats or read -2^2 as 4.

const SHOWN_DIGITS = 40;
const MAX_DEPTH = 100;
const MAX_FACTORIAL = 400;
const MAX_ANGLE = 1e15;
const Exact = Decimal.clone({ precision: 50, maxE: 1000, minE: -1000, toExpPos: SHOWN_DIGITS, toExpNeg: -12 });

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[a-z][a-z\d]*|\*\*|\S/g;
const SPELLINGS: Record<string, string> = { "×": "*", "·": "*", "÷": "/", "−": "-", "**": "^", π: "pi" };
const CONSTANTS = new Map([
  ["pi", Exact.acos(-1)],
  ["e", Exact.exp(1)],
]);

type Operation = [least: number, most: number, apply: (first: Decimal, ...rest: Decimal[]) => Decimal];

const plain = ["sqrt", "cbrt", "abs", "floor", "ceil", "exp", "ln", "asin", "acos", "atan"] as const;

/** Rounds a tiny result to zero. Pi is not exact, so sin(pi) would otherwise not be 0, nor tan(pi/2) infinite. */
function ofAngle(name: "sin" | "cos", angle: Decimal): Decimal {
  if (angle.abs().gt(MAX_ANGLE)) throw new Error("An angle can be at most 1e15.");
  const value = angle[name]();
  return angle.abs().gt(1) && value.abs().lt(1e-45) ? new Exact(0) : value;
}

const FUNCTIONS = new Map<string, Operation>([
  ...plain.map((name): [string, Operation] => [name, [1, 1, (value) => value[name]()]]),
  ["sin", [1, 1, (angle) => ofAngle("sin", angle)]],
  ["cos", [1, 1, (angle) => ofAngle("cos", angle)]],
  ["tan", [1, 1, (angle) => ofAngle("sin", angle).div(ofAngle("cos", angle))]],
  ["log10", [1, 1, (value) => value.log(10)]],
  ["log2", [1, 1, (value) => value.log(2)]],
  ["log", [2, 2, (value, base) => value.log(base)]],
  ["pow", [2, 2, (value, power) => value.pow(power)]],
  ["round", [1, 2, (value, places) => value.toDecimalPlaces(places?.toNumber() ?? 0)]],
  ["min", [1, Infinity, (...values) => Exact.min(...values)]],
  ["max", [1, Infinity, (...values) => Exact.max(...values)]],
]);

function factorial(value: Decimal): Decimal {
  if (!value.isInteger() || value.lt(0) || value.gt(MAX_FACTORIAL))
    throw new Error(`A factorial takes a whole number from 0 to ${MAX_FACTORIAL}.`);
  let product = new Exact(1);
  for (let factor = value.toNumber(); factor > 1; factor--) product = product.times(factor);
  return product;
}

function finite(value: Decimal): Decimal {
  if (value.isNaN()) throw new Error("The result is not a real number.");
  if (!value.isFinite()) throw new Error("The result is infinite or past 1e1000. Is there a division by zero?");
  return value;
}

class Parser {
  private next = 0;
  private depth = 0;

  constructor(private readonly tokens: string[]) {}

  whole(): Decimal {
    const value = this.sum();
    if (this.next < this.tokens.length) throw this.unexpected();
    return value;
  }

  private take(...wanted: string[]): string | undefined {
    return wanted.includes(this.tokens[this.next] ?? "") ? this.tokens[this.next++] : undefined;
  }

  private unexpected(): Error {
    const token = this.tokens[this.next];
    const hint = "Write * for times, a point for decimals, no separator for thousands, and 15% as 0.15.";
    return new Error(`${token ? `"${token}" was not expected` : "The expression ends too early"}. ${hint}`);
  }

  private sum(): Decimal {
    let value = this.product();
    for (let sign = this.take("+", "-"); sign; sign = this.take("+", "-")) {
      const operand = this.product();
      value = finite(sign === "+" ? value.plus(operand) : value.minus(operand));
    }
    return value;
  }

  private product(): Decimal {
    let value = this.signed();
    for (let sign = this.take("*", "/", "%"); sign; sign = this.take("*", "/", "%")) {
      // In "50% + 3" the % means per cent, so refuse it rather than compute a remainder.
      if (sign === "%" && /^[+-]$/.test(this.tokens[this.next] ?? "")) throw this.unexpected();
      const operand = this.signed();
      if (sign === "*") value = finite(value.times(operand));
      else if (sign === "/") value = finite(value.div(operand));
      else value = finite(value.mod(operand));
    }
    return value;
  }

  private signed(): Decimal {
    this.depth++;
    if (this.depth > MAX_DEPTH) throw new Error(`The expression nests deeper than ${MAX_DEPTH} levels.`);
    const sign = this.take("+", "-");
    let value = sign ? this.signed().times(sign === "-" ? -1 : 1) : finite(this.atom());
    if (!sign && this.take("!")) value = factorial(value);
    if (!sign && this.take("^")) value = finite(value.pow(this.signed()));
    this.depth--;
    return value;
  }

  private atom(): Decimal {
    const token = this.tokens[this.next] ?? "";
    if (!/^(\.?\d|[a-z(])/.test(token)) throw this.unexpected();
    this.next++;
    if (/^[.\d]/.test(token)) return new Exact(token);
    if (token === "(") return this.closed(this.sum());
    return CONSTANTS.get(token) ?? this.call(token);
  }

  private call(name: string): Decimal {
    const [least, most, apply] = FUNCTIONS.get(name) ?? [];
    if (!apply) throw new Error(`"${name}" is unknown. There are pi, e, ${[...FUNCTIONS.keys()].join(", ")}.`);
    if (!this.take("(")) throw this.unexpected();
    const values: [Decimal, ...Decimal[]] = [this.sum()];
    while (this.take(",")) values.push(this.sum());
    if (name === "log" && values.length === 1) throw new Error("Write ln(x), log10(x) or log(x, base).");
    if (values.length < Number(least) || values.length > Number(most))
      throw new Error(`${name} does not take ${values.length} arguments.`);
    return this.closed(apply(...values));
  }

  private closed(value: Decimal): Decimal {
    if (!this.take(")")) throw this.unexpected();
    return value;
  }
}

/** Evaluates an expression in decimal arithmetic, to 40 significant digits. */
export function calculate(expression: string): string {
  // Only full-width forms are folded: NFKC would turn 2² into 22.
  const text = expression.replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize("NFKC")).toLowerCase();
  const tokens = (text.match(TOKEN) ?? []).map(
    (token) => (Object.hasOwn(SPELLINGS, token) && SPELLINGS[token]) || token,
  );
  return new Parser(tokens).whole().toSignificantDigits(SHOWN_DIGITS).toString();
}
