import type { ShownMessage } from "./message-actions";

/** The messages of a temporary chat, with all their versions. */
export class MessageTree {
  private readonly messages = new Map<string, ShownMessage>();
  /** For each message, and null for the top, the child that is on the current branch or was there last. */
  private readonly chosen = new Map<string | null, string>();

  get(id: string): ShownMessage | undefined {
    return this.messages.get(id);
  }

  /** Adds a message as the newest version below its parent, and switches to it. */
  add(message: ShownMessage): void {
    this.messages.set(message.id, message);
    this.select(message.id);
    this.countVersions(message.parentId);
  }

  /** Takes back a message that has no children, and returns to the version that was shown before it. */
  remove({ id, parentId }: ShownMessage, shownBefore: string | undefined): void {
    this.messages.delete(id);
    this.chosen.delete(parentId);
    if (shownBefore) this.select(shownBefore);
    this.countVersions(parentId);
  }

  change(id: string, fields: Partial<ShownMessage>): void {
    const message = this.messages.get(id);
    if (message) this.messages.set(id, { ...message, ...fields });
  }

  select(id: string): void {
    const message = this.messages.get(id);
    if (message) this.chosen.set(message.parentId, id);
  }

  /** The version that is shown below a message. */
  childOf(parentId: string | null): ShownMessage | undefined {
    return this.messages.get(this.chosen.get(parentId) ?? "");
  }

  /** The current branch, oldest first. */
  branch(): ShownMessage[] {
    const branch: ShownMessage[] = [];
    for (let message = this.childOf(null); message; message = this.childOf(message.id)) branch.push(message);
    return branch;
  }

  private countVersions(parentId: string | null): void {
    const versions = [...this.messages.values()].filter((each) => each.parentId === parentId).map(({ id }) => id);
    for (const id of versions) this.change(id, { versions });
  }
}
