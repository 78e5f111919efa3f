/** Every setting, as docs/reference.md shows it. A name that is not here cannot be read. */
export const knownSettings = [
  { names: ["PORT", "HOST"], byDefault: "3000, 127.0.0.1", meaning: "Where it listens." },
  { names: ["PARLOR_URL"], byDefault: "That address", meaning: "The public address behind a proxy, with no path." },
  {
    names: ["PARLOR_DATA_DIR"],
    byDefault: "The system's data folder for the user, such as `~/.local/share/parlor`",
    meaning: "Holds `parlor.db` and `secret`, and any models with their engine.",
  },
  {
    names: ["PARLOR_SECRET"],
    byDefault: "Generated into the data folder",
    meaning: "At least 16 characters. Signs cookies and encrypts providers' keys. It cannot be changed later.",
  },
  {
    names: ["PARLOR_ENCRYPTION_KEY", "PARLOR_OLD_ENCRYPTION_KEY"],
    byDefault: "None",
    meaning: "64 hex digits that [encrypt content at rest](encryption.md); the key before, for `parlor encrypt`.",
  },
  {
    names: ["PARLOR_OIDC_ISSUER", "PARLOR_OIDC_CLIENT_ID", "PARLOR_OIDC_CLIENT_SECRET", "PARLOR_OIDC_NAME"],
    byDefault: "None",
    meaning: "[OpenID Connect](sign-in.md#openid-connect). The name is for the button.",
  },
  {
    names: ["PARLOR_OIDC_TRUST_EMAIL"],
    byDefault: "`false`",
    meaning: "`true` takes the issuer's addresses as [verified](sign-in.md#verified-addresses).",
  },
  {
    names: ["PARLOR_OIDC_ADMIN_GROUPS", "PARLOR_OIDC_WORKSPACES"],
    byDefault: "None",
    meaning:
      "The [groups](sign-in.md#roles-and-workspaces-from-groups) whose members are admins; `group=workspace` pairs.",
  },
  {
    names: ["PARLOR_OIDC_GROUPS_CLAIM"],
    byDefault: "`groups`",
    meaning: "The claim that lists a user's groups, such as `roles` or `realm_access.roles`.",
  },
  {
    names: ["PARLOR_OIDC_SCOPES"],
    byDefault: "None",
    meaning: "Scopes to ask for beside `openid` and `email`.",
  },
  { names: ["OTEL_…"], byDefault: "None", meaning: "[Traces](monitoring.md#traces)." },
  { names: ["DATABASE_URL"], byDefault: "SQLite", meaning: "`postgres://…`" },
  {
    names: ["REDIS_URL"],
    byDefault: "None",
    meaning: "`redis://…`, for live events and rate limits between instances.",
  },
  {
    names: ["OPENAI_API_KEY", "OPENAI_BASE_URL"],
    byDefault: "None",
    meaning: "The provider `openai`. With another base URL it speaks Chat Completions, and the key is optional.",
  },
  {
    names: ["ANTHROPIC_API_KEY", "ANTHROPIC_BASE_URL"],
    byDefault: "None",
    meaning: "The provider `anthropic`. The base URL ends in `/v1`.",
  },
  {
    names: ["GOOGLE_GENERATIVE_AI_API_KEY", "GOOGLE_GENERATIVE_AI_BASE_URL"],
    byDefault: "None",
    meaning: "The provider `google`. The base URL ends in `/v1beta`.",
  },
  {
    names: ["OLLAMA_HOST"],
    byDefault: "127.0.0.1:11434",
    meaning: "The provider `ollama`, spelled as for Ollama itself. `off` skips it.",
  },
  {
    names: ["PARLOR_NEARBY_SERVERS"],
    byDefault: "127.0.0.1:1234,127.0.0.1:8080",
    meaning: "Where the first run looks for LM Studio and llama.cpp. `off` skips that.",
  },
  {
    names: ["HF_ENDPOINT", "HF_TOKEN"],
    byDefault: "`https://huggingface.co`, none",
    meaning: "Where [models are downloaded](local-models.md) from, and the token for gated or private ones.",
  },
  {
    names: ["PARLOR_LOCAL_CONTEXT"],
    byDefault: "What fits, up to 16,384",
    meaning: "The built-in engine's window, in tokens.",
  },
  {
    names: ["PARLOR_LOCAL_MEMORY_MB"],
    byDefault: "Three quarters of the memory, and a graphics card's",
    meaning: "What one of its models may take.",
  },
  { names: ["PARLOR_LOCAL_THREADS"], byDefault: "One for each core", meaning: "Its threads." },
  { names: ["PARLOR_LOCAL_GPU"], byDefault: "`auto`", meaning: "`off` keeps it on the processor." },
  { names: ["PARLOR_LOCAL_IDLE"], byDefault: "600", meaning: "Seconds after which an unused model leaves the memory." },
  {
    names: ["PARLOR_MODEL"],
    byDefault: "The first found",
    meaning: "The default model, as `provider/model`, unless Settings, Models names one.",
  },
  {
    names: ["PARLOR_EMBEDDING_MODEL"],
    byDefault: "None",
    meaning: "The model that [searches by meaning](knowledge.md#searching-by-meaning).",
  },
  { names: ["PARLOR_PLUGINS"], byDefault: "None", meaning: "A folder of [plugins](plugins.md)." },
  {
    names: ["PARLOR_MCP_CONFIG"],
    byDefault: "None",
    meaning: "A JSON file of [MCP servers](mcp.md#programs-on-this-computer).",
  },
  {
    names: ["PARLOR_ALLOW_PRIVATE_URLS"],
    byDefault: "None",
    meaning:
      "Private hosts that webhooks, members' tools and `read_page` may reach, as `host` or `host:port`, with commas.",
  },
  {
    names: ["HTTPS_PROXY", "HTTP_PROXY", "NO_PROXY"],
    byDefault: "None",
    meaning:
      "The [proxy for outgoing connections](deploying.md#outgoing-proxy) to https and to http addresses, and the hosts that skip it. Lower case works too.",
  },
  {
    names: ["NODE_EXTRA_CA_CERTS"],
    byDefault: "None",
    meaning:
      "A PEM file of [further certificate authorities](deploying.md#private-certificates) to trust. Node reads it at start, and not from `.env`.",
  },
  {
    names: ["PARLOR_RATE_LIMIT"],
    byDefault: "`60/minute,10000/day`",
    meaning: "[Model calls](limits.md#calls) for each key or user. Either part may be left out; `off` is none.",
  },
  { names: ["PARLOR_MAX_CONCURRENT"], byDefault: "10", meaning: "Replies at once for each user." },
  {
    names: ["PARLOR_TASKS_AT_ONCE"],
    byDefault: "4",
    meaning: "Tasks at work for each user, up to 50 and no more than the setting above.",
  },
  { names: ["PARLOR_CALL_TIMEOUT"], byDefault: "600", meaning: "Seconds for a call that is not streamed." },
  {
    names: ["PARLOR_FIRST_TOKEN_TIMEOUT"],
    byDefault: "300, or 600 for a local server",
    meaning: "Seconds to wait for a model's first token.",
  },
  { names: ["PARLOR_SILENCE_TIMEOUT"], byDefault: "180", meaning: "Seconds to wait for each later one." },
  { names: ["PARLOR_MAX_FILE_MB"], byDefault: "50", meaning: "The largest upload, up to 500." },
  {
    names: ["PARLOR_READ_TIMEOUT", "PARLOR_READ_MEMORY_MB"],
    byDefault: "120, 1500",
    meaning: "The seconds and the memory that reading one file may take.",
  },
  {
    names: ["PARLOR_OCR_LANGUAGES"],
    byDefault: "none",
    meaning:
      "A folder of Tesseract's `.traineddata` files, to [recognize](files.md#scans-and-pictures-of-text) more than English and Chinese.",
  },
  {
    names: ["PARLOR_LOG_LEVEL"],
    byDefault: "`info`",
    meaning:
      "`debug`, `info`, `warn`, `error` or `silent`. The log is JSON on standard error, and holds no chat text or key.",
  },
] as const;

export type SettingName = (typeof knownSettings)[number]["names"][number];
