import { diff, unifiedMergeView } from "@codemirror/merge";
import { Annotation, EditorState, type Extension, StateEffect, Transaction } from "@codemirror/state";
import { EditorView, keymap, type ViewUpdate } from "@codemirror/view";
import { useTranslations } from "next-intl";
import { type ReactNode, useEffect, useEffectEvent, useLayoutEffect, useRef } from "react";
import { useTheme } from "@/components/kit/browser/use-media";
import { editing, languageSupport, viewing } from "./editor-setup";

const DIFF_LIMITS = { scanLimit: 5000, timeout: 200 };
const PHRASES = {
  Find: "find",
  Replace: "replaceWith",
  next: "next",
  previous: "previous",
  all: "all",
  "match case": "matchCase",
  regexp: "pattern",
  "by word": "words",
  replace: "replace",
  "replace all": "replaceAll",
  close: "close",
} as const;

/** Marks a change that is no typing of the user's. */
const fromOutside = Annotation.define<boolean>();

interface Props {
  label: string;
  language: string;
  text: string;
  /** Shows what has changed since this text, and allows no editing. It must not change. */
  original?: string;
  onChange?(text: string): void;
  onSelect?(text: string): void;
  /** Called on Ctrl+S, and when the focus leaves. */
  onSave?(): void;
}

function comparing(original: string): Extension {
  const merge = unifiedMergeView({ original, mergeControls: false, collapseUnchanged: {}, diffConfig: DIFF_LIMITS });
  return [merge, EditorState.readOnly.of(true)];
}

export function Editor({ label, language, text, original, onChange, onSelect, onSave }: Props): ReactNode {
  const translate = useTranslations("documents.editor");
  const isDark = useTheme() === "dark";
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(undefined);

  const save = useEffectEvent(() => {
    onSave?.();
    return true;
  });
  const onUpdate = useEffectEvent(({ state, docChanged, selectionSet, transactions }: ViewUpdate) => {
    if (docChanged && !transactions.some((each) => each.annotation(fromOutside))) onChange?.(state.doc.toString());
    if (selectionSet) onSelect?.(state.sliceDoc(state.selection.main.from, state.selection.main.to));
  });
  const create = useEffectEvent(() => {
    const phrases = Object.entries(PHRASES).map(([phrase, key]) => [phrase, translate(key)]);
    const extensions = [
      viewing,
      original === undefined ? editing : comparing(original),
      keymap.of([{ key: "Mod-s", run: () => save() }]),
      EditorView.domEventHandlers({ blur: () => void save() }),
      EditorView.updateListener.of((update) => onUpdate(update)),
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
      EditorView.darkTheme.of(isDark),
      EditorState.phrases.of({ ...Object.fromEntries(phrases), "$ unchanged lines": translate("unchanged") }),
    ];
    return new EditorView({ doc: text, extensions, parent: parent.current as HTMLElement });
  });

  useLayoutEffect(() => {
    const created = create();
    view.current = created;
    // Without colours, it is still an editor.
    languageSupport(language).then(
      (support) => view.current === created && created.dispatch({ effects: StateEffect.appendConfig.of(support) }),
      () => undefined,
    );
    return () => {
      view.current = undefined;
      created.destroy();
    };
  }, [language, isDark]);

  // Only what differs is replaced, so that the caret and the scroll position stay.
  useEffect(() => {
    const shown = view.current?.state.doc.toString() ?? "";
    const wanted = text.replace(/\r\n?/g, "\n");
    if (shown === wanted) return;
    const changes = diff(shown, wanted, DIFF_LIMITS).map(({ fromA, toA, fromB, toB }) => ({
      from: fromA,
      to: toA,
      insert: wanted.slice(fromB, toB),
    }));
    view.current?.dispatch({ changes, annotations: [fromOutside.of(true), Transaction.addToHistory.of(false)] });
  }, [text]);

  return <div ref={parent} className="document-editor" dir="ltr" />;
}
