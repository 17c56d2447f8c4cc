"""A folder in place of the user's own settings."""


def move_settings(monkeypatch, folder):
    for name in ("XDG_CONFIG_HOME", "WIN_PD_OVERRIDE_LOCAL_APPDATA"):  # platformdirs reads these
        monkeypatch.setenv(name, str(folder))
