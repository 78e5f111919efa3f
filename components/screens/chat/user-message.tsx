import { Pencil, ScanText } from "lucide-react";
import { useTranslations } from "next-intl";
import { memo, type ReactNode, useState } from "react";
import { CopyButton } from "@/components/kit/controls/copy-button";
import { IconButton } from "@/components/kit/controls/icon-button";
import { viewOf } from "@/lib/base/message/message-view";
import { visibleText } from "@/lib/base/message/parts";
import type { ThreadMessage } from "@/lib/conversations/thread";
import { Attachments } from "./attachments";
import { EditedDocuments } from "./edited-documents";
import type { MessageActions } from "./message-actions";
import { MessageEditor } from "./message-editor";
import { TypedText } from "./typed-text";
import type { Edits } from "./use-edits";
import { Versions } from "./versions";

interface Props {
  message: ThreadMessage;
  actions: MessageActions;
  edits: Edits;
  editing: boolean;
  /** A search led to this message, so all of it is shown. */
  isFound: boolean;
  /** A reply is being written, which a change of branch would hide. */
  locked: boolean;
}

/** Matches the part of a long message that is shown while it is collapsed: 3,000 characters or 30 lines. */
const LONG = /^[^]{3000}|^(.*\n){30}/;

export const UserMessage = memo(function UserMessage(props: Props): ReactNode {
  const { message, actions, edits, editing, isFound, locked } = props;
  const translate = useTranslations("message");
  const [expanded = isFound, setExpanded] = useState<boolean>();
  const { id } = message;
  const { extract } = actions;
  const text = visibleText(message.parts);
  const start = LONG.exec(text.slice(0, 3000))?.[0];
  const long = start !== undefined && start.length < text.length;
  const folded = long && !expanded;

  return (
    <article data-role="user" data-id={id} aria-label={translate("you")}>
      <Attachments attachments={viewOf(message.parts).attachments} />
      {editing && !locked ? (
        <MessageEditor
          messageId={id}
          text={text}
          edits={edits}
          label={translate("resend")}
          onSave={(edited) => actions.edit(id, edited)}
        />
      ) : (
        text && (
          <div className="bubble">
            {/* The key replaces the text whole, because marking a search's words changes its nodes. */}
            <div key={String(folded)} data-folded={folded}>
              <TypedText text={folded ? start : text} />
            </div>
            {long && (
              <button className="hint" aria-expanded={expanded} onClick={() => setExpanded(!expanded)}>
                {translate(expanded ? "showLess" : "showAll")}
              </button>
            )}
          </div>
        )
      )}
      <EditedDocuments parts={message.parts} />
      <footer data-versions={message.versions.length > 1}>
        <CopyButton text={text} />
        {!locked && <IconButton icon={Pencil} label={translate("edit")} onClick={() => edits.open(id)} />}
        {extract && <IconButton icon={ScanText} label={translate("extract")} onClick={() => extract(id)} />}
        {!locked && <Versions message={message} actions={actions} />}
      </footer>
    </article>
  );
});
