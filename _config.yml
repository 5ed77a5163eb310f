# `creditbook build` reads this, and adds every file of chapters/references/ to the bibliography.
title: creditbook
author: the creditbook authors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", _build, tests, src]

# Give the book's address on GitHub, and its pages offer Colab and Binder.
repository:
  url: ""
  branch: main

execute:
  # `creditbook build` has executed the pages before Sphinx reads them.
  execute_notebooks: "off"

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

html:
  # The site's address, from which notebooks install the package. Not needed on GitHub Pages.
  baseurl: ""
  home_page_in_navbar: true
  extra_footer: Text under CC BY 4.0, code under the MIT licence. Each data set keeps its own.

sphinx:
  extra_extensions:
    - sphinxcontrib.bibtex
    - sphinx_exercise
    - sphinx-mathjax-offline
    - creditbook.publishing.site.extension
    - creditbook.publishing.site.offers
    - creditbook.publishing.site.controls
    - creditbook.publishing.search.extension
    - creditbook.publishing.site.code_links
    - creditbook.publishing.site.source_pages
    - creditbook.publishing.site.exercises
    - creditbook.publishing.site.run_button
    - creditbook.publishing.slides.extension
  config:
    language: en
    add_module_names: false
    toc_object_entries_show_parents: hide
    # Of an example with prompts, the copy button takes the code alone.
    copybutton_prompt_text: '>>> |\.\.\. '
    copybutton_prompt_is_regexp: true
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    html_static_path: [chapters/_static]
    html_css_files: [book.css]
    html_theme_options:
      # Otherwise the search box is doubled and the phone menu is dead.
      navbar_persistent: []
      search_bar_text: Search the book
      # Each notebook has its own link, to a copy that reads well outside the book.
      use_download_button: false
      use_fullscreen_button: false
      home_page_in_toc: true
      show_toc_level: 1
    nb_custom_formats:
      .py: [creditbook.publishing.running.finished.read, {}]
    nb_merge_streams: true
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
