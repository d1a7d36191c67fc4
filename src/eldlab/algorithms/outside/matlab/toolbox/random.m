function r = random(name, varargin)
% Random numbers from a distribution that is given by its name.
switch lower(name)
    case {'normal', 'norm'}
        r = normrnd(varargin{:});
    case {'uniform', 'unif'}
        r = unifrnd(varargin{:});
    case {'exponential', 'exp'}
        r = exprnd(varargin{:});
    case {'discrete uniform', 'unid'}
        r = unidrnd(varargin{:});
    case {'weibull', 'wbl'}
        r = wblrnd(varargin{:});
    case 't'
        r = trnd(varargin{:});
    otherwise
        error('random: the distribution ''%s'' needs the statistics package or toolbox.', name);
end
end
