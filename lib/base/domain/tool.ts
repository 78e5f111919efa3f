/** The JSON that says which tools there are. Released shapes only ever gain optional fields. */

export type Permission = "ask" | "always" | "never";

/** Which tools a reply may use. The first value that is set wins: request, conversation, persona, installation. */
export interface ToolChoice {
  tools?: string[];
  /** How many of the model's turns may call tools before it must answer. */
  maxSteps?: number;
}

/** The stored definition of a tool that makes an HTTP request. Its headers are stored separately, encrypted. */
export interface HttpToolBody {
  name: string;
  description: string;
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  url: string;
  /** A JSON Schema of the arguments. */
  parameters: Record<string, unknown>;
  timeoutSeconds: number;
  /** The result is the reply, and the model is not called again, if every call of the step is to a direct tool. */
  direct: boolean;
  /** A failure ends the reply, instead of going to the model. */
  failsRun: boolean;
}

export type McpTransport = "http" | "sse" | "websocket";

/** A ready-made message that an MCP server offers. */
export interface McpPrompt {
  name: string;
  title: string;
  description: string;
  arguments: { name: string; description: string; required: boolean }[];
}

/** What an MCP server has listed. */
export interface McpOffers {
  tools: { name: string; description: string; parameters: Record<string, unknown> }[];
  prompts: McpPrompt[];
  hasResources: boolean;
}

/** Where an MCP server's sign-in page sends the user back to. */
export const CALLBACK_PATH = "/connections/callback";

/** The names of a built-in tool that came after release 0.1.0. The second is for a user whose own tool has the first. */
export const namesOfLater = (name: string): string[] => [name, `${name}_2`];
