import { type BrowserContext, expect, type Locator, type Page, test as base } from "@playwright/test";
import { type Exchange, ScriptedProvider } from "../fakes/scripted-provider.ts";
import { Parlor } from "./parlor.ts";
import { type Installed, ReusedParlor } from "./reused-parlor.ts";

/** The chat page, by the roles and names that a user meets. */
export class ChatScreen {
  readonly page: Page;
  readonly composer: Locator;
  readonly questions: Locator;
  readonly replies: Locator;
  /** The text of the last reply, without its buttons and notes. */
  readonly answer: Locator;
  readonly scroller: Locator;
  readonly sidebar: Locator;

  constructor(page: Page) {
    this.page = page;
    this.composer = page.getByRole("textbox", { name: "Message" });
    this.questions = page.locator("article[data-role=user]");
    this.replies = page.locator("article[data-role=assistant]");
    this.answer = this.replies.last().locator("> .markdown");
    this.scroller = page.getByRole("region", { name: "Messages" });
    this.sidebar = page.getByRole("navigation", { name: "Chats" });
  }

  get conversationId(): string {
    return this.page.url().split("/c/")[1] ?? "";
  }

  button(name: string | RegExp): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  async open(url: string): Promise<this> {
    await this.page.goto(url);
    await expect(this.composer).toBeFocused();
    return this;
  }

  async send(text: string): Promise<void> {
    await this.composer.fill(text);
    await this.button("Send").click();
  }

  /** Sends a message and returns the provider's side of it, once the page shows the reply as streaming. */
  async ask(provider: ScriptedProvider, text: string): Promise<Exchange> {
    const held = provider.hold();
    await this.send(text);
    await expect(this.replies.last()).toHaveAttribute("aria-busy", "true");
    await this.page.waitForURL(/\/c\//);
    return held;
  }

  /** Follows a path through the composer's "+" menu, such as "Tools", "Calculator". */
  async add(...path: (string | RegExp)[]): Promise<void> {
    await this.button("Add files, tools and more").click();
    for (const name of path) await this.page.locator("[role^=menuitem]", { hasText: name }).first().click();
  }

  /** The names on the composer's chips. */
  get chips(): Locator {
    return this.page.getByRole("list", { name: "In use in this chat" }).getByRole("listitem");
  }

  finished(): Promise<void> {
    return expect(this.replies.last()).toHaveAttribute("aria-busy", "false");
  }
}

/** Replaces a field's text key by key. Over WebDriver BiDi, `fill` sets the value in a way that React does not notice. */
export async function retype(field: Locator, text: string): Promise<void> {
  await field.press("ControlOrMeta+a");
  await field.pressSequentially(text);
}

export async function signIn(context: BrowserContext, parlor: Parlor, origin = parlor.url): Promise<ChatScreen> {
  const link = await parlor.run(["login"]).output();
  return new ChatScreen(await context.newPage()).open(link.replace(parlor.url, origin));
}

async function install(): Promise<Installed> {
  const parlor = await Parlor.create({ PARLOR_ALLOW_PRIVATE_URLS: "127.0.0.1" });
  // With an owner, the start prints a link to sign in. Restoring the database makes that link good again.
  const api = await parlor.client();
  return { parlor: await parlor.start(), api };
}

interface Installation extends Installed {
  provider: ScriptedProvider;
}

interface TestFixtures {
  provider: ScriptedProvider;
  app: Installation;
  chat: ChatScreen;
  quietConsole: void;
}

interface WorkerFixtures {
  reused: ReusedParlor;
}

/**
 * Each test has a provider of its own and an untouched installation. An error in any page's console fails the test,
 * unless it is the browser's note of a failed request.
 */
export const test = base.extend<TestFixtures, WorkerFixtures>({
  reused: [
    async ({ browserName: _ }, use) => {
      const reused = new ReusedParlor(install);
      await use(reused);
      await reused.stop();
    },
    { scope: "worker" },
  ],
  async provider({ browserName: _ }, use) {
    const provider = await new ScriptedProvider().start();
    await use(provider);
    await provider.stop();
  },
  async app({ browser, context: _, provider, reused }, use) {
    const { parlor, api } = await reused.take();
    const baseUrl = `${provider.url}/v1`;
    await api.ok("PUT", "/providers/openai", { preset: "openai", baseUrl, apiKey: "sk-test", contextSize: 1_000_000 });
    await use({ provider, parlor, api });
    // A page that outlived its data would report that in its console.
    for (const context of browser.contexts()) await context.close();
    const faults = parlor.faults();
    parlor.server.stderr = "";
    await reused.giveBack();
    expect(faults).toEqual([]);
  },
  quietConsole: [
    async ({ context }, use) => {
      const errors: string[] = [];
      context.on("weberror", (error) => errors.push(String(error.error())));
      context.on(
        "console",
        (message) =>
          message.type() === "error" &&
          !message.text().startsWith("Failed to load resource") &&
          errors.push(message.text()),
      );
      await use();
      expect(errors).toEqual([]);
    },
    { auto: true },
  ],
  async chat({ context, app }, use) {
    const printedLink = /http\S+token=\S+/.exec(app.parlor.server.stdout)?.[0] ?? "";
    const chat = new ChatScreen(await context.newPage());
    await use(await chat.open(printedLink));
  },
});
