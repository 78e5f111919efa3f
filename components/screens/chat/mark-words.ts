const TEXTS = ".markdown, .plain-text, .file-chip, .attachment, .web-sources";
const MAX_MARKS = 200;
/** How long later changes are marked too, such as code that is highlighted. */
const SETTLING_MS = 3000;

function patternOf(words: string[]): RegExp {
  const longestFirst = words.toSorted((first, second) => second.length - first.length);
  const choices = longestFirst.map((word) => {
    const escaped = word.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
    // Search finds the starts of words, in scripts that have spaces between them.
    return /^[a-z\d]/i.test(word) ? `(?<![a-z\\d])${escaped}` : escaped;
  });
  return new RegExp(choices.join("|"), "iu");
}

function markIn(article: Element, pattern: RegExp): void {
  const walker = document.createTreeWalker(article, NodeFilter.SHOW_TEXT);
  let room = MAX_MARKS - article.querySelectorAll("mark").length;
  for (let node = walker.nextNode(); node && room > 0; node = walker.nextNode()) {
    const parent = node.parentElement as HTMLElement;
    const match = parent.closest(TEXTS) && !parent.closest("mark, .formula") && pattern.exec(node.nodeValue ?? "");
    if (!match) continue;
    const range = document.createRange();
    range.setStart(node, match.index);
    range.setEnd(node, match.index + match[0].length);
    range.surroundContents(document.createElement("mark"));
    room--;
  }
}

function unmark(article: Element): void {
  for (const mark of article.querySelectorAll("mark")) {
    const parent = mark.parentElement;
    mark.replaceWith(...mark.childNodes);
    parent?.normalize();
  }
}

/** Marks words in a message, opens what hides the first, and scrolls to that. Returns a function that unmarks them. */
export function showWords(article: Element, words: string[]): () => void {
  const pattern = patternOf(words);
  let isShown = false;

  function update(): void {
    markIn(article, pattern);
    observer.takeRecords();
    const first = article.querySelector("mark");
    if (!first || isShown) return;
    isShown = true;
    first.closest("details")?.setAttribute("open", "");
    first.scrollIntoView({ block: "center", inline: "nearest" });
  }

  const observer = new MutationObserver(update);
  observer.observe(article, { childList: true, subtree: true });
  update();
  // A fold renders its content only once it is open.
  if (!isShown) for (const fold of article.querySelectorAll("details.fold")) fold.setAttribute("open", "");
  const timer = setTimeout(() => observer.disconnect(), SETTLING_MS);
  return () => {
    clearTimeout(timer);
    observer.disconnect();
    unmark(article);
  };
}
