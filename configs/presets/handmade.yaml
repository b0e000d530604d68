# VVC's `reference` without a split model. No shortcut was trained with any tool on, so it suits
# tests of tools that change which splits win. Its values are the defaults of the search settings.
codecs:
  vvc:
    search.vvc: {}
