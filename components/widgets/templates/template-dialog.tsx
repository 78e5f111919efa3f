import type { ReactNode } from "react";
import { Dialog } from "@/components/kit/controls/dialog";
import type { Closable } from "@/components/kit/state/shell-context";
import { type Filled, TemplateFill } from "./template-fill";
import "./templates.css";

interface Props extends Closable {
  template: { id: string; name: string };
  /** Called with the rendered template, to send at once or to insert into the composer. */
  onFilled(filled: Filled, how: "send" | "insert"): void;
}

/** Asks for the values of a template's variables. */
export default function TemplateDialog({ template, onFilled, onClose }: Props): ReactNode {
  return (
    <Dialog title={template.name} wide onClose={onClose}>
      <TemplateFill
        template={template}
        onFilled={(filled, how) => {
          onFilled(filled, how);
          onClose();
        }}
      />
    </Dialog>
  );
}
