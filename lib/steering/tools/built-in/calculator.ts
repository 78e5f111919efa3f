import type { Tool } from "@/lib/base/plugin";
import { argumentsSchema } from "../tool";

export const calculator: Tool<{ expression: string }> = {
  name: "calculator",
  description: "Works out an arithmetic expression.",
  parameters: argumentsSchema(
    {
      expression: {
        type: "string",
        maxLength: 2000,
        description: "With + - * / % ^ ! ( ), pi, e, and functions such as sqrt, round, ln, log10 and sin (radians).",
      },
    },
    "expression",
  ),
  approval: "always",
  run: async ({ expression }) => (await import("../arithmetic")).calculate(expression),
};
