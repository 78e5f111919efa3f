import { Brain, TextQuote } from "lucide-react";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useState } from "react";
import { callApi } from "@/components/kit/api/call-api";
import { useFailureText } from "@/components/kit/api/use-failure-text";
import { selectedMarkdown } from "@/components/kit/markdown/selection";
import { useShell } from "@/components/kit/state/shell-context";
import { useToastOnFailure } from "@/components/kit/state/use-toast-on-failure";

const SETTLE_MS = 150;
const BAR = { width: 220, height: 48, gap: 8 };

/** Below the selection, because a phone puts its own menu above. Undefined unless text in the messages is selected. */
function placeOfBar(): { top: number; left: number } | undefined {
  const selection = getSelection();
  if (!selection || selection.isCollapsed) return undefined;
  const range = selection.getRangeAt(0);
  const article = range.startContainer.parentElement?.closest("article[data-role]");
  const view = article?.closest(".scroller")?.getBoundingClientRect();
  if (!view || !selection.toString().trim()) return undefined;
  const box = range.getBoundingClientRect();
  if (box.bottom < view.top || box.top > view.bottom) return undefined;
  return {
    top: Math.min(box.bottom + BAR.gap, view.bottom - BAR.height),
    left: Math.max(view.left + BAR.gap, Math.min(box.left, view.right - BAR.width)),
  };
}

interface Props {
  onQuote(text: string): void;
  /** False in a temporary chat. */
  canRemember: boolean;
}

/** Offers what can be done with the text that is selected in a message. */
export function SelectionBar({ onQuote, canRemember }: Props): ReactNode {
  const translate = useTranslations();
  const { showToast } = useShell();
  const failureText = useFailureText();
  const succeeds = useToastOnFailure();
  const [place, setPlace] = useState<ReturnType<typeof placeOfBar>>();

  useEffect(() => {
    const listeners = new AbortController();
    const options = { signal: listeners.signal, capture: true, passive: true };
    let timer: ReturnType<typeof setTimeout> | undefined;
    function update(): void {
      clearTimeout(timer);
      timer = setTimeout(() => setPlace(placeOfBar()), SETTLE_MS);
    }
    document.addEventListener("selectionchange", update, options);
    document.addEventListener("scroll", update, options);
    return () => {
      clearTimeout(timer);
      listeners.abort();
    };
  }, []);

  function takeSelection(): string {
    const text = selectedMarkdown().trim();
    getSelection()?.removeAllRanges();
    setPlace(undefined);
    return text;
  }

  async function remember(): Promise<void> {
    const text = takeSelection();
    const known = await callApi("GET /v1/facts");
    if (known.value?.items.some((fact) => fact.text === text))
      return showToast({ text: translate("call.alreadySaved") });
    const { value, failure } = await callApi("POST /v1/facts", { body: { text } });
    if (failure) return showToast({ text: failureText(failure) });
    const undo = (): void => void succeeds(callApi("DELETE /v1/facts/{id}", { params: { id: value.id } }));
    showToast({ text: translate("message.remembered"), action: { label: translate("call.undo"), run: undo } });
  }

  if (!place) return null;
  return (
    <div className="popup selection-bar" style={place} onMouseDown={(event) => event.preventDefault()}>
      <button className="option" onClick={() => onQuote(takeSelection())}>
        <TextQuote />
        {translate("message.quote")}
      </button>
      {canRemember && (
        <button className="option" onClick={remember}>
          <Brain />
          {translate("message.remember")}
        </button>
      )}
    </div>
  );
}
