"""Problems as clauses, terms or integer programs, and solutions back as moves."""
