# As strong as HM, or as VVenC's medium preset. Its values are the defaults of the search settings.
search: {}
codecs:
  vvc:
    search.vvc: {}
