import {
  Archive,
  BookOpen,
  BookText,
  Bot,
  FolderPlus,
  Languages,
  Library,
  Lightbulb,
  ListTree,
  type LucideIcon,
  MessageCircleDashed,
  Moon,
  Pencil,
  ScanText,
  Settings,
  Share,
  SlidersHorizontal,
  Smartphone,
  SquarePen,
  Sun,
  Trash,
  Upload,
  UserRound,
} from "lucide-react";
import { useTranslations } from "next-intl";
import { useState } from "react";
import { applyTheme } from "@/components/screens/settings/theme";
import { matchesWords } from "@/components/kit/browser/matches-words";
import { useLeave } from "@/components/kit/browser/use-leave";
import { type ChatCommands, chatCommands } from "@/components/kit/state/chat-commands";
import { useShell } from "@/components/kit/state/shell-context";
import { useCatalog } from "@/components/kit/state/shell-data";
import { pickImport } from "@/components/widgets/conversations/pick-import";
import { useOrganize } from "@/components/widgets/conversations/use-organize";
import { useModelName } from "@/components/widgets/models/model-name";
import { matchesQuery } from "@/components/widgets/models/model-search";
import { DEMO_MODEL } from "@/lib/models/providers/model-id";

export interface Command {
  key: string;
  label: string;
  hint?: string;
  icon: LucideIcon;
  /** Called once the dialog has closed. Absent from the command that leads to the list of models. */
  run?(): unknown;
}

const SETTINGS_TABS = [
  "instructions",
  "memory",
  "reminders",
  "usage",
  "account",
  "own-model",
  "tools",
  "api",
  "tasks",
] as const;
const ADMIN_TABS = [
  "providers",
  "models",
  "web-search",
  "media",
  "installation",
  "people",
  "workspaces",
  "audit",
] as const;
const MAX_MODELS_AMONG_COMMANDS = 3;
const MAX_MODELS = 100;

/** The commands that match a query or, with `onlyModels`, the models. */
export function useCommands(query: string, onlyModels: boolean): Command[] {
  const translate = useTranslations("commands");
  const translateSettings = useTranslations("settings");
  const leave = useLeave();
  const organize = useOrganize();
  const { show, admin } = useShell();
  const nameOf = useModelName();
  const { models = [], favorites = [], recent = [] } = useCatalog();
  const [chat] = useState(chatCommands);

  type Key = Parameters<typeof translate>[0];
  const command = (key: Key, icon: LucideIcon, run?: () => unknown): Command => ({
    key,
    label: translate(key),
    icon,
    run,
  });
  const page = (key: Key, icon: LucideIcon, href: string): Command => command(key, icon, () => leave(href));

  function modelCommands({ model, chooseModel }: ChatCommands): Command[] {
    const isUsual = ({ id }: { id: string }): number => Number(favorites.includes(id) || recent.includes(id));
    return models
      .filter((each) => each.id !== DEMO_MODEL && matchesQuery(each, nameOf(each.id), query))
      .sort((first, second) => isUsual(second) - isUsual(first))
      .map(({ id, providerName }) => ({
        key: id,
        label: onlyModels ? nameOf(id) : translate("switchTo", { name: nameOf(id) }),
        hint: id === model ? translate("inUse") : providerName,
        icon: Bot,
        run: () => chooseModel(id),
      }));
  }

  function commandsOfChat({ thinks, toggleThinking, openSettings, conversation }: ChatCommands): Command[] {
    const thinking = thinks === null ? [] : [command(thinks ? "thinkOff" : "thinkOn", Lightbulb, toggleThinking)];
    const ofSaved = conversation && [
      command("rename", Pencil, () =>
        show(import("@/components/widgets/conversations/rename-dialog"), { conversation }),
      ),
      command("share", Share, () =>
        show(import("@/components/widgets/conversations/share-list"), { conversationId: conversation.id }),
      ),
    ];
    return [
      command("model", Bot),
      ...thinking,
      command("chatSettings", SlidersHorizontal, openSettings),
      ...(ofSaved ?? []),
    ];
  }

  /** These are listed only once something is typed. */
  function rarerCommands(): Command[] {
    const ids = chat?.conversation && [chat.conversation.id];
    const ofSaved = ids && [
      command("archive", Archive, () => organize({ ids, action: "archive" })),
      command("delete", Trash, async () => (await organize({ ids, action: "delete" })) && leave("/")),
    ];
    const tabs = [...SETTINGS_TABS, ...(admin ? ADMIN_TABS : [])].map((tab) => ({
      key: `settings-${tab}`,
      label: translateSettings(`tabs.${tab}`),
      hint: translate("settings"),
      icon: Settings,
      run: () => leave(`/settings?tab=${tab}`),
    }));
    return [
      ...(ofSaved ?? []),
      command("newFolder", FolderPlus, () => show(import("@/components/widgets/conversations/folder-form"), {})),
      command("phone", Smartphone, () => show(import("@/components/screens/settings/account/phone-dialog"), {})),
      page("language", Languages, "/settings?tab=general"),
      ...tabs,
    ];
  }

  if (chat && onlyModels) return modelCommands(chat).slice(0, MAX_MODELS);
  const all = [
    ...(chat ? commandsOfChat(chat) : []),
    page("newChat", SquarePen, "/"),
    page("temporary", MessageCircleDashed, "/temporary"),
    page("allChats", Library, "/history"),
    page("knowledge", BookOpen, "/library?tab=knowledge"),
    page("personas", UserRound, "/library?tab=personas"),
    page("templates", BookText, "/library?tab=templates"),
    page("plans", ListTree, "/plans"),
    page("extract", ScanText, "/extract"),
    page("settings", Settings, "/settings"),
    command("import", Upload, () => pickImport(show)),
    command("light", Sun, () => applyTheme("light")),
    command("dark", Moon, () => applyTheme("dark")),
  ];
  if (!query) return all;
  // Only by its name: a search for "free" or "vision" is one for chats.
  const named = chat ? modelCommands(chat).filter(({ key }) => matchesWords(nameOf(key), query)) : [];
  const matching = [...all, ...rarerCommands()].filter(({ label }) => matchesWords(label, query));
  return [...matching, ...named.slice(0, MAX_MODELS_AMONG_COMMANDS)];
}
