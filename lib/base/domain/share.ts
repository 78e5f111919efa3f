/** A message as a share link shows it. Released shapes only ever gain optional fields. */
export interface SharedMessage {
  role: "user" | "assistant";
  model: string | null;
  content: string;
}
