import { flushSync } from "react-dom";
import { createRoot } from "react-dom/client";
import { Streamdown } from "streamdown";

// The baseline: nothing but streamdown, painted at most once a frame and scrolled to its end, as Parlor's page is.
const view = document.getElementById("view") as HTMLElement;
const root = createRoot(view.firstElementChild as HTMLElement);
new ResizeObserver(() => view.scrollTo(0, view.scrollHeight)).observe(view.firstElementChild as HTMLElement);

let text = "";
let frame = 0;
let streaming = true;
function paint(): void {
  frame = 0;
  flushSync(() =>
    root.render(
      <article aria-busy={streaming}>
        <Streamdown isAnimating={streaming}>{text}</Streamdown>
      </article>,
    ),
  );
}

const source = new EventSource("/reply");
source.onmessage = ({ data }: MessageEvent<string>) => {
  const piece = JSON.parse(data) as string | null;
  if (piece === null) source.close();
  streaming = piece !== null;
  text += piece ?? "";
  frame ||= requestAnimationFrame(paint);
};
