import {
  ChartColumn,
  ChefHat,
  Globe,
  GraduationCap,
  Laptop,
  Lightbulb,
  type LucideIcon,
  MessageCircle,
  NotebookPen,
  Palette,
  Search,
  UserRound,
} from "lucide-react";
import { createElement, type ReactNode } from "react";

/** The icons that the page offers. Each is stored as its emoji, and drawn in the style of the page's other icons. */
export const drawnIcons = new Map<string, LucideIcon>([
  ["💬", MessageCircle],
  ["🔍", Search],
  ["📝", NotebookPen],
  ["🎓", GraduationCap],
  ["💻", Laptop],
  ["🍳", ChefHat],
  ["🌍", Globe],
  ["📊", ChartColumn],
  ["🎨", Palette],
  ["💡", Lightbulb],
]);

export function PersonaIcon({ icon }: { icon: string | undefined }): ReactNode {
  const Drawn = icon ? drawnIcons.get(icon) : UserRound;
  return Drawn ? (
    createElement(Drawn)
  ) : (
    <span className="emoji" aria-hidden>
      {icon}
    </span>
  );
}
