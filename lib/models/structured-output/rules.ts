import { type ASTNode, Environment } from "@marcbachmann/cel-js";
import { serialize } from "@marcbachmann/cel-js/serialize";
import Decimal from "decimal.js";

/** A rule across the fields of one object or the items of one list, in the Common Expression Language. */
export interface Rule {
  rule: string;
  /** Reported together with the expression when the rule is broken. */
  message?: string;
}

const Exact = Decimal.clone({ precision: 40 });
const operations = { "+": "plus", "-": "minus", "*": "times", "/": "dividedBy", "%": "modulo" } as const;
const COMPARISONS = ["<", "<=", ">", ">="];
const ZONED_TIME = /^\d{4}-\d\d-\d\dT[\d:.]{5,18}(Z|[+-]\d\d:\d\d)$/i;

const MACROS = new Set(["all", "exists", "exists_one", "map", "filter", "bind"]);
const BUILT_IN = new Set("self cel optional int uint double bool string bytes list map type null_type".split(" "));

const isNumeric = (value: unknown): value is number | bigint => typeof value === "number" || typeof value === "bigint";

function exact(value: unknown): Decimal {
  if (!isNumeric(value)) throw new Error(`${value === null ? "null" : "a value"} is not a number`);
  return new Exact(String(value));
}

const environment = new Environment({
  unlistedVariablesAreDyn: true,
  homogeneousAggregateLiterals: false,
  enableOptionalTypes: true,
  limits: { maxAstNodes: 1000, maxDepth: 50 },
})
  .registerFunction("sum(list): dyn", (list: unknown[]) => Exact.sum(0, ...list.map(exact)).toNumber())
  .registerFunction("abs(dyn): dyn", (value: unknown) => exact(value).abs().toNumber())
  .registerFunction("round(dyn, int): dyn", (value: unknown, places: bigint) =>
    exact(value).toDecimalPlaces(Number(places)).toNumber(),
  )
  // JSON has one kind of number, and people write decimals: 3 * 19.99 must be 59.97, and 2 must mix with 2.5.
  .registerFunction("calculate(string, dyn, dyn): dyn", calculate);

function calculate(operator: string, left: unknown, right: unknown): unknown {
  if (operator in operations && isNumeric(left) && isNumeric(right)) {
    const result = exact(left)[operations[operator as keyof typeof operations]](exact(right));
    // An integer result of two integers stays a CEL int, so that it can still index a list.
    return typeof left === "bigint" && typeof right === "bigint" && result.isInteger()
      ? BigInt(result.toFixed())
      : result.toNumber();
  }
  // Compare timestamps as instants. As strings, times in different zones would sort wrongly.
  const areTimes =
    COMPARISONS.includes(operator) &&
    [left, right].every((value) => typeof value === "string" && ZONED_TIME.test(value));
  return plain.get(operator)?.(
    areTimes ? { left: Date.parse(String(left)), right: Date.parse(String(right)) } : { left, right },
  );
}

const plain = new Map(
  [...Object.keys(operations), ...COMPARISONS].map((operator) => [
    operator,
    environment.parse(`left ${operator} right`),
  ]),
);

interface Names {
  own: Set<string>;
  inner: Set<string>;
  /** Read from every item of a list, as for a sum. */
  mapped: Set<string>;
}

type Node = { op: string; args: unknown };
const isNode = (value: unknown): value is ASTNode => typeof value === "object" && value !== null && "op" in value;

/** The expression with its arithmetic exact, and each field read from `self`. It also gathers the fields' names. */
function rewrite(source: string, tree: ASTNode, names: Names): string {
  const literal = (text: string): Node => ({ op: "id", args: text });
  function visit(node: unknown, bound: string[]): unknown {
    if (Array.isArray(node)) return node.map((inner) => visit(inner, bound));
    if (!isNode(node)) return node;
    if (node.op === "value") return literal(source.slice(node.start, node.end));
    if (node.op === "id") {
      const isBuiltIn = BUILT_IN.has(node.args) && !names.own.has(node.args);
      const isField = !bound.includes(node.args) && !isBuiltIn;
      if (!isField || node.args === "self") return literal(node.args);
      names.own.add(node.args);
      return literal(`self.${node.args}`);
    }
    if (node.op === "." || node.op === ".?") names.inner.add(node.args[1]);
    if (node.op === "[]" && node.args[1].op === "value" && typeof node.args[1].args === "string")
      names.inner.add(node.args[1].args);
    const picked = node.op === "rcall" && node.args[0] === "map" ? node.args[2].at(-1) : undefined;
    if (picked?.op === ".") names.mapped.add(picked.args[1]);
    const variable = node.op === "rcall" && MACROS.has(node.args[0]) ? node.args[2][0] : undefined;
    if (node.op === "rcall" && variable?.op === "id") {
      const [name, target, rest] = node.args;
      return { op: "rcall", args: [name, visit(target, bound), visit(rest, [...bound, variable.args])] };
    }
    const args = visit(node.args, bound);
    if (!plain.has(node.op)) return { op: node.op, args };
    return { op: "call", args: ["calculate", [literal(`"${node.op}"`), ...(args as Node[])]] };
  }
  return serialize(visit(tree, []) as ASTNode);
}

const summaryOf = (error: unknown): string => (error as Error).message.split("\n")[0] ?? "";

interface CompiledRule {
  /** The fields of its own object that it reads, and those that it reads further in. */
  own: string[];
  inner: string[];
  /** Undefined if the rule holds, or reads a field that is absent or null. */
  check(value: unknown): string | undefined;
}

/** `fields` are those of the rule's object. They outrank the language's own names, such as `type`. */
export function compileRule({ rule, message }: Rule, fields: string[]): CompiledRule {
  const shadowing = fields.filter((name) => BUILT_IN.has(name));
  const names = { own: new Set(shadowing), inner: new Set<string>(), mapped: new Set<string>() };
  let evaluate: ReturnType<Environment["parse"]>;
  try {
    evaluate = environment.parse(rewrite(rule, environment.parse(rule).ast, names));
    const { error, type } = evaluate.check();
    if (error) throw error;
    if (type !== "bool" && type !== "dyn") throw new Error(`it gives a ${type}, not true or false`);
  } catch (error) {
    const hint = /\P{ASCII}/u.test(rule) ? '. Write a name outside ASCII as self["name"]' : "";
    throw new Error(`the rule "${rule}" cannot be read: ${summaryOf(error)}${hint}`, { cause: error });
  }
  const told = message ? `${message} (${rule})` : rule;
  return {
    own: [...names.own],
    inner: [...names.inner],
    check(self) {
      try {
        return evaluate({ self }) === true ? undefined : `breaks a rule: ${told}`;
      } catch (error) {
        const reason = summaryOf(error);
        const isMissingField =
          (error as { code?: string }).code === "no_such_key" && !names.mapped.has(reason.replace(/^.*?: /, ""));
        const isAbsent = isMissingField || /\bnull\b/.test(reason);
        return isAbsent ? undefined : `cannot be checked against a rule (${reason}): ${told}`;
      }
    },
  };
}
