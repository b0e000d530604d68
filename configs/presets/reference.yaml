# As strong as HM. Its values are the defaults of the search settings.
search: {}
