import DOMPurify from "dompurify";

const ALLOWED_TAGS =
  "p br hr h1 h2 h3 h4 h5 h6 blockquote ul ol li input strong em del sup a img code pre div span button table thead tbody tr th td".split(
    " ",
  );
const ALLOWED_ATTR = "class dir href title target rel src alt start align type checked disabled tabindex".split(" ");

let configured = false;

/** The last step before any model's text reaches the page. */
export function sanitize(html: string): Element[] {
  if (!configured) DOMPurify.setConfig({ ALLOWED_TAGS, ALLOWED_ATTR, RETURN_DOM_FRAGMENT: true });
  configured = true;
  return [...(DOMPurify.sanitize(html) as unknown as DocumentFragment).children];
}
