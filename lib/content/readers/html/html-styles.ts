const HIDES = /(?:^|[;\s])(?:display\s*:\s*none|visibility\s*:\s*hidden|mso-hide\s*:\s*all)\s*(?:[;!]|$)/i;
/** How mail hides a text from programs that ignore `display`. */
const FOLDS_AWAY = /^(?=[^]*max-height\s*:\s*0(?:px)?\s*(?:[;!]|$))[^]*overflow\s*:\s*hidden/i;
const SHOWS = /(?:^|[;\s])display\s*:\s*(?!none)\w/i;
const RAISES = /(?:^|[;\s])(?:vertical-align\s*:\s*super|top\s*:\s*-0?\.[2-6]\d*em)/i;
const STRIKES = /(?:^|[;\s])text-decoration(?:-line)?\s*:[^;]*line-through/i;
const FONT_SIZES = /(?:^|[;\s])font(?:-size)?\s*:\s*([^;!]*)/gi;
const NO_SIZE = /^(?:0(?:\.0*)?(?:[a-z]+|%)?|(?:0?\.\d+|1)p[xt])\s*$/i;
const SIMPLE_SELECTOR = /^[a-z\d]*[.#][\w-]+$/i;

export interface Looks {
  isHidden: boolean;
  /** Its own text is too small to be seen. Undefined if its style sets no size. */
  isTiny?: boolean;
  isRaised: boolean;
  isStruck: boolean;
}

/** What a page's CSS does to the meaning of its text. It follows the rules for a single class or id, on any screen. */
export class HtmlStyles {
  private readonly rules = new Map<string, string>();
  /** Classes that a more particular rule shows, as for the open one of several tabs. */
  private readonly sometimesShown = new Set<string>();

  add(css: string): void {
    const open: string[] = [];
    const withoutComments = css
      .split("/*")
      .map((piece, index) => (index > 0 ? piece.slice(piece.indexOf("*/") + 2) : piece));
    let before = "";
    for (const token of withoutComments.join("").split(/([{}])/)) {
      if (token === "{") open.push(before.slice(before.lastIndexOf(";") + 1));
      else if (token === "}") this.addRule(open.pop() ?? "", before, open.length > 0);
      before = token;
    }
  }

  private addRule(selectors: string, declarations: string, isConditional: boolean): void {
    for (const selector of selectors.split(",").map((each) => each.trim())) {
      if (SIMPLE_SELECTOR.test(selector) && !isConditional) this.rules.set(selector, declarations);
      else if (SHOWS.test(declarations))
        for (const name of selector.match(/[.#][\w-]+/g) ?? []) this.sometimesShown.add(name);
    }
  }

  looksOf(tag: string, { style = "", class: classes = "", id, hidden }: Record<string, string | undefined>): Looks {
    const names = [...classes.split(/\s+/).map((name) => `.${name}`), `#${id}`];
    const fromRules = names.flatMap((name) => [this.rules.get(name) ?? [], this.rules.get(tag + name) ?? []].flat());
    const all = [...fromRules, style].join(";");
    const mayShow = SHOWS.test(all) || names.some((name) => this.sometimesShown.has(name));
    const isHidden =
      HIDES.test(style) ||
      FOLDS_AWAY.test(style) ||
      (hidden !== undefined && hidden !== "until-found") ||
      (HIDES.test(all) && !mayShow);
    // Only its own style counts: a rule that we do not follow may undo a class's size.
    const size = [...style.matchAll(FONT_SIZES)].at(-1)?.[1];
    const isTiny = size === undefined ? undefined : NO_SIZE.test(size);
    return { isHidden, isTiny, isRaised: RAISES.test(all), isStruck: STRIKES.test(all) };
  }
}
