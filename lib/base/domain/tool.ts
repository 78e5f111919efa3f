/** The JSON that says which tools there are. Released shapes only ever gain optional fields. */

export type Permission = "ask" | "always" | "never";

/** Which tools a reply has. Of the request, the conversation, the persona and the installation, the first to say wins. */
export interface ToolChoice {
  tools?: string[];
  maxSteps?: number;
}

export interface HttpToolBody {
  name: string;
  description: string;
  method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  url: string;
  parameters: Record<string, unknown>;
  timeoutSeconds: number;
  direct: boolean;
  failsRun: boolean;
}

export type McpTransport = "http" | "sse" | "websocket";
